<?xml version="1.0" encoding="UTF-8"?>
<!-- Pt 100 sensors on an R1M-J3 watch the bearings of eight motors, whose contactors report to an
     R1M-A1. A running motor with a hot bearing raises its flag, and W0.00 says that a module is lost. -->
<project name="bearings" version="1">
  <serial name="Field" device="/dev/ttyUSB0" baud="19200" timeout="200ms"/>

  <var name="Hot" type="ARRAY[1..8] OF BOOL"/>
  <var name="Motor" type="INT"/>

  <task name="Main" interval="100ms">
    <block name="Bearing" type="R1M_J3" Link="Field" Unit="1" Interval="T#1s"/>
    <block name="Contactor" type="R1M_A1" Link="Field" Unit="2" Interval="T#200ms"/>
    <st>
      FOR Motor := 1 TO 8 DO
        Hot[Motor] := Contactor.Input[Motor] AND Bearing.Value[Motor] &gt; 75.0;
      END_FOR;
      W0.00 := NOT (Bearing.Valid AND Contactor.Valid);
    </st>
  </task>
</project>
