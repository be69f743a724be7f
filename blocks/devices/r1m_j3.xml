<device type="R1M_J3" description="M-System R1M-J3: eight RTD or potentiometer inputs"
        functions="1 2 3 4 5 6 15 16" units="1-247" order="CDAB">
  <note>The word order of its floats is unconfirmed. If the values make no sense, set Order to
    'ABCD'.</note>
  <note>Input types 16#30 to 16#35 are JPt 100, Pt 100 (JIS 1989), Pt 100 (JIS 1997), Pt 50, Ni 508.4
    and Pt 1000. Types 16#40 to 16#43 are potentiometers of 100 Ω, 500 Ω, 1 kΩ and 10 kΩ.</note>

  <discrete name="Trigger" address="0" description="The trigger input"/>
  <discrete address="1" count="31"/>
  <discrete name="OverRange" address="32" count="8"
            description="The converter is at an end of its range"/>
  <discrete address="40" count="8"/>

  <input name="Value" address="16" count="8" type="REAL" simulate="sine 20 80 120s"
         description="Each input in °C or percent"/>
  <input address="32" count="16"/>
  <input name="Status" address="80" count="8" type="WORD"
         description="Bit 6: out of range or burnt out; bit 7: converter error; bit 12: compensated"/>
  <input address="88" count="8"/>
  <input name="SystemStatus" address="512" type="WORD" every="1s"
         description="Bit 6: EEPROM checksum error; bit 7: converter error"/>
  <input name="Model" address="513" type="STRING" length="16" every="60s" simulate="R1M-J3"
         description="The model"/>
  <input name="SerialNumber" address="521" type="STRING" length="16" every="60s" simulate="SIM00001"
         description="The serial number"/>
  <input name="HardwareVersion" address="529" type="STRING" length="16" every="60s" simulate="1.00"
         description="The hardware's version"/>
  <input name="FirmwareVersion" address="537" type="STRING" length="16" every="60s" simulate="1.00"
         description="The firmware's version"/>

  <holding name="InputType" address="144" count="8" every="5s" setting="SetInputType" simulate="16#32"
           description="The input type"/>
  <holding address="152" count="8"/>
</device>
