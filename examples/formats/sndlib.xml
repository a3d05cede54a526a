<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Köln"><coordinates><x>6.96</x><y>50.94</y></coordinates></node>
   <node id="Hamburg"><coordinates><x>9.99</x><y>53.55</y></coordinates></node>
   <node id="München"><coordinates><x>11.58</x><y>48.14</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>Hamburg</source><target>Köln</target></link>
   <link id="L2"><source>Köln</source><target>München</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="Hamburg_München"><source>Hamburg</source><target>München</target><demandValue>400.0</demandValue></demand>
  <demand id="Hamburg_Köln"><source>Hamburg</source><target>Köln</target><demandValue>120.0</demandValue></demand>
 </demands>
</network>
