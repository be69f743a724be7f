<device type="R1M_D1" description="M-System R1M-D1: 32 discrete outputs"
        functions="1 2 3 4 5 6 15 16" units="1-247">

  <coil name="State" address="0" count="32" output="Output" description="Each output is on"/>

  <input name="SystemStatus" address="512" type="WORD" every="1s"
         description="Bit 6: EEPROM checksum error; bit 7: converter error"/>
  <input name="Model" address="513" type="STRING" length="16" every="60s" simulate="R1M-D1"
         description="The model"/>
  <input name="SerialNumber" address="521" type="STRING" length="16" every="60s" simulate="SIM00001"
         description="The serial number"/>
  <input name="HardwareVersion" address="529" type="STRING" length="16" every="60s" simulate="1.00"
         description="The hardware's version"/>
  <input name="FirmwareVersion" address="537" type="STRING" length="16" every="60s" simulate="1.00"
         description="The firmware's version"/>
</device>
