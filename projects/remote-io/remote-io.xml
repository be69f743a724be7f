<?xml version="1.0" encoding="UTF-8"?>
<!-- A conveyor on a WAGO 750 node: start and stop buttons, a speed knob, the drive's run signal and
     its speed reference. The stop button opens when pressed. -->
<project name="remote-io" version="1">
  <tcp name="Cabinet" host="192.0.2.75" timeout="200ms"/>

  <var name="Running" type="BOOL"/>

  <task name="Main" interval="10ms">
    <st>
      Running := Node.Valid AND Node.Input[2] AND (Node.Input[1] OR Running);
    </st>
    <block name="Node" type="WAGO750" Link="Cabinet" Interval="T#20ms"
           AnalogInputs="2" DigitalInputs="8" AnalogOutputs="2"
           Output1="Running" AnalogOutput1="SEL(Running, 0.0, Node.AnalogInput[1])"/>
  </task>
</project>
