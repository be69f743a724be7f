<?xml version="1.0" encoding="UTF-8"?>
<!-- An RSG35 measures the flow into a tank and out of it on its channels 1 and 2. The PLC gives it
     their difference to record as channel 6, marked uncertain unless both are good. -->
<project name="recorder" version="1">
  <tcp name="Plant" host="192.0.2.35"/>

  <var name="Loss" type="REAL"/>
  <var name="Quality" type="BYTE"/>

  <task name="Main" interval="100ms">
    <st>
      Loss := Recorder.Value[1] - Recorder.Value[2];
      IF Recorder.Valid AND Recorder.Status[1] &gt;= 16#80 AND Recorder.Status[2] &gt;= 16#80 THEN
        Quality := 16#80;
      ELSE
        Quality := 16#40;
      END_IF;
    </st>
    <block name="Recorder" type="RSG35" Link="Plant" Interval="T#500ms"
           Write6="Loss" WriteStatus6="Quality"/>
  </task>
</project>
