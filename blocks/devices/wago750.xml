<device type="WAGO750" description="WAGO 750 Ethernet coupler, with whichever modules are fitted"
        functions="1 2 3 4 5 6 7 11 15 16" maxBits="256" readsInputs="true">
  <note>TCP only. Channels count from the coupler outwards: analog and digital apart, and inputs and
    outputs apart. Outputs cannot be read back, but for the first eight digital ones. A module that
    is no 12-bit converter, such as a counter, counts as its number of words among the analog
    channels; use InputWord and OutputWord for it.</note>

  <parameter name="AnalogInputs" max="64" simulate="2" description="How many are fitted"/>
  <parameter name="DigitalInputs" max="256" simulate="8" description="How many are fitted"/>

  <input name="AnalogInput" address="0" count="AnalogInputs" bits="3-14" scale="100/4095"
         simulate="sine 10 90 60s" description="Each analog input in percent of its range"/>
  <input name="InputWord" address="0" count="AnalogInputs" type="WORD"
         description="Each analog input's whole word"/>
  <discrete name="Input" address="0" count="DigitalInputs" packedAfter="AnalogInputs"
            simulate="square 0 1 20s" description="Each digital input is on"/>

  <holding output="AnalogOutput" address="0" count="64" bits="3-14" scale="100/4095"
           description="Each analog output in percent of its range"/>
  <holding output="OutputWord" address="0" count="64" type="WORD"
           description="Each analog output's whole word"/>
  <coil output="Output" address="0" count="256" description="Each digital output is on"/>

  <reply name="FirstOutputs" function="7" type="BYTE"
         description="The first eight digital outputs, read back"/>
  <reply name="Commands" function="11" address="2" every="1s"
         description="The commands that it has carried out since power-up"/>
</device>
