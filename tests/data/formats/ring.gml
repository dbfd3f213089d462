graph [
  label "made [up]"
  stats [ nodes 4 ]
  node [ id 7 label "R&D" Longitude 0.0 Latitude 1.0 ]
  node [ id 2 label "None" hyperedge 1 ]
  node [ id 40 label "None" Longitude 0.0 Latitude 0.0 ]
  node [ id 5 label "São Tomé &amp; co" lon 3.0 lat 3.0 ]
  edge [ source 7 target 40 id "e0" LinkSpeedRaw 155000000.0 ]
  edge [ source 40 target 7 LinkLabel "OC-192c" ]
  edge [ source 2 target 40 LinkSpeedRaw 1000000000.0 ]
  edge [ source 2 target 2 ]
  edge [ source 5 target 7 dist 200.0 LinkSpeedRaw 1000000000.0 ]
]
