<?xml version="1.0" encoding="UTF-8"?>
<!-- Two pumps empty a wet well. A level transmitter is wired to input 1 of an FCTT on RS-485, and an
     HMI reads and writes W and D over Modbus TCP. -->
<project name="pump-station" version="1">
  <serial name="Field" device="/dev/ttyUSB0" baud="9600" parity="even" timeout="200ms"/>
  <source file="pumps.st"/>

  <!-- Holding registers. D is retained, so the set point and the counts outlive a restart. -->
  <var name="Level" type="REAL" at="D100"/>
  <var name="SetPoint" type="REAL" at="D102" initial="60.0"/>
  <var name="Starts1" type="UDINT" at="D110"/>
  <var name="Starts2" type="UDINT" at="D112"/>

  <!-- Coils 32 to 34. -->
  <var name="Pump1" type="BOOL" at="W2.00"/>
  <var name="Pump2" type="BOOL" at="W2.01"/>
  <var name="MeterLost" type="BOOL" at="W2.02"/>

  <!-- The server opens on a rising edge, so this is FALSE in the first scan. -->
  <var name="Started" type="BOOL"/>

  <task name="Main" interval="10ms">
    <block name="Hmi" type="ModTcpServer" Execute="Started" TcpSocketNo="1" LocalTcpPortNo="1502"
           Established="W1.00" TcpErrorCode="D0" RecvCounter="D10"/>
    <block name="Meter" type="FCTT" Link="Field" Unit="1" Interval="T#100ms"/>
    <block name="Silence" type="TON" IN="NOT Meter.Valid" PT="T#3s" Q="MeterLost"/>
    <st>
      Started := TRUE;
      Level := Meter.Value[1];
    </st>
    <block name="Pumps" type="DutyAssist" Enable="NOT MeterLost" Level="Level" SetPoint="SetPoint"
           Run1="Pump1" Run2="Pump2"/>
    <block name="Count1" type="StartCounter" Running="Pump1" Starts="Starts1"/>
    <block name="Count2" type="StartCounter" Running="Pump2" Starts="Starts2"/>
  </task>
</project>
