<?xml version="1.0" encoding="UTF-8"?>
<!-- Thermocouples on an R1M-GH2 watch a furnace, and an R1M-D1 switches its heater. The heater is off
     whenever the temperature is unknown, and when the PLC stops. -->
<project name="furnace" version="1">
  <serial name="Field" device="/dev/ttyUSB0" baud="19200" timeout="200ms"/>

  <var name="SetPoint" type="REAL" at="D100" initial="60.0"/>
  <var name="Heater" type="BOOL"/>

  <task name="Main" interval="100ms">
    <!-- Channel 1 is a type K thermocouple that reads upscale when it breaks. -->
    <block name="Inputs" type="R1M_GH2" Link="Field" Unit="1" Interval="T#500ms"
           SetInputType1="16#11" SetCompensation1="TRUE" SetBurnOut1="1"/>
    <st>
      IF NOT Inputs.Valid OR Inputs.Status[1].6 OR Inputs.Value[1] &gt; SetPoint THEN
        Heater := FALSE;
      ELSIF Inputs.Value[1] &lt; SetPoint - 5.0 THEN
        Heater := TRUE;
      END_IF;
    </st>
    <block name="Outputs" type="R1M_D1" Link="Field" Unit="2" Interval="T#500ms" Output1="Heater"/>
  </task>
</project>
