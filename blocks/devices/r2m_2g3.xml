<device type="R2M_2G3" description="M-System R2M-2G3: eight DC inputs"
        functions="1 2 3 4 5 6 15 16" units="1-247" baud="38400" parity="odd" order="CDAB">
  <note>The word order of its floats is unconfirmed. If the values make no sense, set Order to
    'ABCD'.</note>

  <coil name="AlarmState" address="0" output="Alarm" description="The alarm output is on"/>
  <coil address="1" count="31"/>
  <coil name="Compensation" address="32" count="8" every="5s" setting="SetCompensation"
        description="Cold junction compensation is on, for a thermocouple"/>

  <discrete name="Trigger" address="0" description="The trigger input"/>
  <discrete address="1" count="31"/>
  <discrete name="OverRange" address="32" count="8"
            description="The converter is at an end of its range"/>

  <input name="Value" address="16" count="8" type="REAL" simulate="sine -5 5 60s"
         description="Each input in V"/>
  <input name="ColdJunction" address="48" type="REAL" simulate="sine 22 24 600s"
         description="The cold junction's temperature in °C"/>
  <input name="Status" address="80" count="8" type="WORD"
         description="Bit 6: out of range or burnt out; bit 7: converter error; bit 12: compensated"/>
  <input address="88" count="8"/>
  <input name="SystemStatus" address="512" type="WORD" every="1s"
         description="Bit 6: EEPROM checksum error; bit 7: converter error"/>
  <input name="Model" address="513" type="STRING" length="16" every="60s" simulate="R2M-2G3"
         description="The model"/>
  <input name="SerialNumber" address="521" type="STRING" length="16" every="60s" simulate="SIM00001"
         description="The serial number"/>
  <input name="HardwareVersion" address="529" type="STRING" length="16" every="60s" simulate="1.00"
         description="The hardware's version"/>
  <input name="FirmwareVersion" address="537" type="STRING" length="16" every="60s" simulate="1.00"
         description="The firmware's version"/>

  <holding name="Filter" address="48" type="REAL" every="5s" setting="SetFilter"
           description="The time constant of all inputs in seconds, or 0 for no filter"/>
  <holding name="InputType" address="144" count="8" every="5s" setting="SetInputType" simulate="0"
           description="The input type, which is 0 for ±10 V"/>
  <holding name="BurnOut" address="513" every="5s" setting="SetBurnOut"
           description="A broken sensor reads: 0 as it may, 1 upscale, 2 downscale"/>
</device>
