<?xml version="1.0"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>KBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical"><node id="c"/><node id="a.north"/></nodes>
  <links></links>
 </networkStructure>
 <demands>
  <demand id="x"><source>c</source><target>a.north</target><demandValue>3</demandValue></demand>
 </demands>
</network>
