<project name="p">
  <task name="Main" interval="10ms">
    <block name="Meter" type="LTOD"/>
    <st>W0.00 := Meter.Value[1] > D0.Value[1];</st>
  </task>
</project>
