<?xml version="1.0" encoding="UTF-8"?>
<!-- A battery on test: an R2M-2G3 measures its voltage and an R2M-2H3 its temperature. Each module
     has an RS-232 port of its own. The alarm output also comes on when the PLC stops. -->
<project name="test-stand" version="1">
  <serial name="Volts" device="/dev/ttyS0" baud="38400" parity="odd" timeout="200ms"/>
  <serial name="Degrees" device="/dev/ttyS1" baud="38400" parity="odd" timeout="200ms"/>

  <var name="Abort" type="BOOL"/>

  <task name="Main" interval="50ms">
    <block name="Cell" type="R2M_2G3" Link="Volts" SetFilter="0.5"/>
    <st>
      Abort := NOT (Cell.Valid AND Skin.Valid) OR Cell.Value[1] &gt; 4.25 OR Skin.Value[1] &gt; 60.0;
    </st>
    <block name="Skin" type="R2M_2H3" Link="Degrees" SetInputType1="17" SetBurnOut="1"
           Alarm="Abort" SafeAlarm="TRUE"/>
  </task>
</project>
