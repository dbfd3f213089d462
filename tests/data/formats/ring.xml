<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="a.north"><coordinates><x>0</x><y>1</y></coordinates></node>
   <node id="b-east"><coordinates><x>0</x><y>0</y></coordinates></node>
   <node id="c"><coordinates><x>1</x><y>0</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>a.north</source><target>b-east</target>
    <preInstalledModule><capacity>100.0</capacity></preInstalledModule></link>
   <link id="L2"><source>b-east</source><target>c</target>
    <additionalModules><addModule><capacity>7</capacity></addModule></additionalModules></link>
   <link id="L3"><source>a.north</source><target>b-east</target>
    <preInstalledModule><capacity>50.0</capacity></preInstalledModule></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>a.north</source><target>c</target><demandValue> 7.5 </demandValue></demand>
  <demand id="D3"><source>b-east</source><target>c</target><demandValue>1</demandValue></demand>
 </demands>
</network>
