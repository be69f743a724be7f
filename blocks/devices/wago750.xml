<device type="WAGO750" description="WAGO 750 Ethernet coupler, with whichever modules are fitted"
        functions="1 2 3 4 5 6 7 11 15 16" maxBits="256" readsInputs="true">
  <note>TCP only. Channels count from the coupler outwards: analog and digital apart, and inputs and
    outputs apart. Outputs cannot be read back, except the first eight digital ones. A module that
    is not a 12-bit converter, such as a counter, counts as its number of words among the analog
    channels; use InputWord and OutputWord for it.</note>
  <note>The digital outputs follow the last analog output in the same registers, so a write to an
    analog output that is not fitted switches them. Set AnalogOutputs, and `takt check` refuses
    such a write.</note>

  <parameter name="AnalogInputs" max="64" simulate="2" description="How many are fitted"/>
  <parameter name="DigitalInputs" max="256" simulate="8" description="How many are fitted"/>
  <parameter name="AnalogOutputs" max="64" initial="64" description="How many are fitted"/>

  <input name="AnalogInput" address="0" count="AnalogInputs" type="INT" bits="3-15" scale="100/4095"
         simulate="sine 10 90 60s"
         description="Each analog input in percent of its range; from -100 on a bipolar module"/>
  <input name="InputWord" address="0" count="AnalogInputs" type="WORD"
         description="Each analog input's whole word"/>
  <discrete name="Input" address="0" count="DigitalInputs" packedAfter="AnalogInputs"
            simulate="square 0 1 20s" description="Each digital input is on"/>

  <holding output="AnalogOutput" address="0" count="AnalogOutputs" bits="3-14" scale="100/4095"
           description="Each analog output in percent of its range, from 0 to 100"/>
  <holding output="BipolarOutput" address="0" count="AnalogOutputs" type="INT" bits="3-15" scale="100/4095"
           description="Each output of a bipolar module in percent, from -100 to 100"/>
  <holding output="OutputWord" address="0" count="AnalogOutputs" type="WORD"
           description="Each analog output's whole word"/>
  <coil output="Output" address="0" count="256" description="Each digital output is on"/>

  <reply name="FirstOutputs" function="7" type="BYTE" optional="true"
         description="The first eight digital outputs, read back"/>
  <reply name="Commands" function="11" address="2" every="1s" optional="true"
         description="The commands that it has carried out since power-up"/>
</device>
