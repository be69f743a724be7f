<device type="Meter" description="A meter" functions="1 3 4 6 7 15 16" units="1-99" maxBits="64">
  <parameter name="Channels" max="8" simulate="2" description="How many are fitted"/>
  <input name="Power" address="0" count="Channels" bits="3-14" scale="100/4095" simulate="sine 1 9 5s"/>
  <holding name="Model" address="500" type="WORD" expect="16#0021" every="1s"/>
  <holding output="Limit" address="10" type="REAL"/>
  <coil output="Relay" address="0" count="4"/>
  <reply name="Flags" function="7" type="BYTE"/>
</device>
