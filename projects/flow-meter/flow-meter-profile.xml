<device type="FlowMeter" description="A flow meter with a shut-off valve"
        functions="1 3 4 5 6" baud="9600" order="CDAB">
  <input name="Flow" address="0" type="REAL" simulate="sine 8 12 30s" description="In m³/h"/>
  <input name="Total" address="2" type="UDINT" simulate="ramp 0 10000 1h" description="In litres"/>
  <input name="Temperature" address="4" type="INT" scale="0.1" simulate="18.5" description="In °C"/>
  <input name="Empty" address="5" type="BOOL" bits="3" description="The pipe is empty"/>

  <holding name="Model" address="100" type="WORD" expect="16#0F10" every="10s"/>
  <holding name="Damping" address="110" setting="SetDamping" every="10s" description="In seconds"/>

  <coil name="IsOpen" address="0" output="Open" description="The valve is open"/>
</device>
