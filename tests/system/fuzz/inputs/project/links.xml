<project name="links" version="1">
  <serial name="Line" device="/dev/ttyUSB0" baud="9600" mode="ascii"/>
  <tcp name="Net" host="127.0.0.1" port="1502"/>
  <var name="Level" type="REAL" at="D100" initial="1.5" retain="true"/>
  <task name="Main" interval="10ms" priority="1" watchdog="1s">
    <block name="Hmi" type="ModTcpServer" Execute="W0.00" RecvCounter="D10"/>
    <block name="In" type="ModbusRead" Link="Net" Unit="1" Function="3" Count="2" Data="Level" Order="'CDAB'"/>
    <block name="Out" type="ModbusWrite" Link="Line" Unit="0" Function="15" Count="9" Data="W1.04"/>
    <block name="Meter" type="FCTT" Link="Line" Unit="2"/>
    <st><![CDATA[W0.00 := Level < Meter.Value[1];]]></st>
  </task>
</project>
