<?xml version="1.0" encoding="UTF-8"?>
<!-- A device of one's own: the profile beside this file makes the block FlowMeter. Its valve stays
     open until a batch has run through. -->
<project name="flow-meter" version="1">
  <serial name="Field" device="/dev/ttyUSB0" baud="9600" timeout="200ms"/>
  <source file="flow-meter-profile.xml"/>

  <var name="Batch" type="UDINT" at="D100" initial="50"/>

  <task name="Main" interval="50ms">
    <block name="Meter" type="FlowMeter" Link="Field" Unit="3" Interval="T#250ms" SetDamping="2"
           Open="Meter.Valid AND NOT Meter.Empty AND Meter.Total &lt; Batch"/>
  </task>
</project>
