<device type="RSG35" description="Endress+Hauser Ecograph T RSG35: a data recorder"
        functions="3 16">
  <note>RTU or TCP. A status below 16#40 means that the value is invalid, one below 16#80 that it is
    uncertain, and any other that it is good. The invalid ones are 1 open circuit, 2 too high, 3 too
    low, 4 invalid, 6 error value, 7 sensor error and 8 no value. Bit n of the limits stands for the
    channel's limit n + 1.</note>
  <note>A channel that is to be written must be set to "Modbus slave" in the recorder, and Interval
    must be shorter than the recorder's timeout. When the PLC stops, such a channel gets status 8.</note>

  <holding name="Value" address="201" count="12" stride="3" type="REAL" output="Write"
           simulate="sine 20 80 120s" description="Each universal channel">
    <with name="Limits" address="200" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="Status" address="200" type="BYTE" bits="0-7" output="WriteStatus" initial="16#80" safe="16#08"
          description="Its status"/>
  </holding>
  <holding name="Total" address="801" count="12" stride="3" type="REAL" every="2s"
           simulate="ramp 0 86400 24h" description="The totaliser of each universal channel">
    <with name="TotalLimits" address="800" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="TotalStatus" address="800" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
  <holding name="DigitalTotal" address="1301" count="6" stride="3" type="REAL" every="2s"
           simulate="ramp 0 86400 24h" description="The pulse count or running time of each digital channel">
    <with name="DigitalTotalLimits" address="1300" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="DigitalTotalStatus" address="1300" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
  <holding name="Math" address="1501" count="4" stride="3" type="REAL"
           simulate="sine 0 100 300s" description="The result of each maths channel">
    <with name="MathLimits" address="1500" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="MathStatus" address="1500" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
  <holding name="MathTotal" address="1701" count="4" stride="3" type="REAL" every="2s"
           simulate="ramp 0 86400 24h" description="The totaliser of each maths channel">
    <with name="MathTotalLimits" address="1700" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="MathTotalStatus" address="1700" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>

  <holding name="Digital" address="1200" count="6" type="BOOL" output="WriteDigital"
           description="Each digital channel is high"/>
  <holding name="Digitals" address="1240" type="WORD" every="2s" output="WriteDigitals" simulate="as Digital"
           description="All digital channels, the first in bit 0"/>
  <holding name="MathState" address="1800" count="4" type="BOOL" bits="0"
           description="Each maths channel is high"/>
  <holding name="Relay" address="3152" count="6" type="BOOL" bits="0" simulate="square 0 1 60s"
           description="Each relay is active"/>

  <holding name="Value64" address="5201" count="12" stride="5" type="LREAL" every="2s" output="WriteLong"
           simulate="as Value" description="Value, with 64 bits">
    <with name="Limits64" address="5200" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="Status64" address="5200" type="BYTE" bits="0-7" output="WriteLongStatus" initial="16#80" safe="16#08"
          simulate="as Status" description="Its status"/>
  </holding>
  <holding name="Total64" address="5801" count="12" stride="5" type="LREAL" every="5s"
           simulate="as Total" description="Total, with 64 bits">
    <with name="TotalLimits64" address="5800" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="TotalStatus64" address="5800" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
  <holding name="DigitalTotal64" address="6301" count="6" stride="5" type="LREAL" every="5s"
           simulate="as DigitalTotal" description="DigitalTotal, with 64 bits">
    <with name="DigitalTotalLimits64" address="6300" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="DigitalTotalStatus64" address="6300" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
  <holding name="Math64" address="6501" count="4" stride="5" type="LREAL" every="5s"
           simulate="as Math" description="Math, with 64 bits">
    <with name="MathLimits64" address="6500" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="MathStatus64" address="6500" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
  <holding name="MathTotal64" address="6701" count="4" stride="5" type="LREAL" every="5s"
           simulate="as MathTotal" description="MathTotal, with 64 bits">
    <with name="MathTotalLimits64" address="6700" type="BYTE" bits="8-15" description="Its limits that are passed"/>
    <with name="MathTotalStatus64" address="6700" type="BYTE" bits="0-7" simulate="16#80" description="Its status"/>
  </holding>
</device>
