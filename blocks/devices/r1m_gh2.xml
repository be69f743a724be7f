<device type="R1M_GH2" description="M-System R1M-GH2: 16 DC or thermocouple inputs"
        functions="1 2 3 4 5 6 15 16" units="1-247" order="CDAB">
  <note>The word order of its floats is unconfirmed. If the values make no sense, set Order to
    'ABCD'.</note>
  <note>Input types 0 to 6 are ±20 V, ±5 V, ±1 V, ±800 mV, ±200 mV, ±50 mV and ±10 mV, at whose ends
    Raw is ±20000, ±5000, ±10000, ±8000, ±20000, ±5000 and ±10000. Types 16 to 28 are the
    thermocouples PR, K, E, J, T, B, R, S, C, N, U, L, P, for which Raw counts tenths of a degree.</note>

  <coil name="Compensation" address="32" count="16" every="5s" setting="SetCompensation"
        description="Cold junction compensation is on, for a thermocouple"/>

  <discrete name="Trigger" address="0" description="The trigger input"/>
  <discrete address="1" count="31"/>
  <discrete name="OverRange" address="32" count="16"
            description="The converter is at an end of its range"/>

  <input name="Raw" address="0" count="16" type="INT" simulate="sine 200 800 120s"
         description="Each input as a whole number"/>
  <input name="Value" address="16" count="16" type="REAL" simulate="sine 20 80 120s"
         description="Each input in V or °C"/>
  <input name="ColdJunction" address="48" type="REAL" simulate="sine 22 24 600s"
         description="The cold junction's temperature in °C"/>
  <input name="Status" address="80" count="16" type="WORD"
         description="Bit 6: out of range or burnt out; bit 7: converter error; bit 12: compensated"/>
  <input name="SystemStatus" address="512" type="WORD" every="1s"
         description="Bit 6: EEPROM checksum error; bit 7: converter error"/>
  <input name="Model" address="513" type="STRING" length="16" every="60s" simulate="R1M-GH2"
         description="The model"/>
  <input name="SerialNumber" address="521" type="STRING" length="16" every="60s" simulate="SIM00001"
         description="The serial number"/>
  <input name="HardwareVersion" address="529" type="STRING" length="16" every="60s" simulate="1.00"
         description="The hardware's version"/>
  <input name="FirmwareVersion" address="537" type="STRING" length="16" every="60s" simulate="1.00"
         description="The firmware's version"/>

  <holding name="InputType" address="144" count="16" every="5s" setting="SetInputType" simulate="17"
           description="The input type"/>
  <holding name="BurnOut" address="160" count="16" every="5s" setting="SetBurnOut"
           description="A broken thermocouple reads: 0 as it may, 1 upscale, 2 downscale"/>
</device>
