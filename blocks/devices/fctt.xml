<device type="FCTT" description="Daiichi FCTT: eight 4-20 mA or 1-5 V inputs"
        functions="3 4" units="1-99" baud="9600" parity="even" maxRequest="8">
  <note>RTU only. It leaves the factory with address 0, which turns its port off. Without parity it
    needs two stop bits.</note>

  <input name="Value" address="0" count="8" type="INT" scale="0.01" simulate="sine 15 90 60s"
         description="Each input in percent of its span, from -25 to 125"/>
  <input address="8" count="117"/>

  <holding name="Model" address="500" type="WORD" expect="16#0021" every="1s"
           description="The model code"/>
  <holding address="501" count="2"/>
</device>
