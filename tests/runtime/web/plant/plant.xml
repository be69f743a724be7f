<?xml version="1.0" encoding="UTF-8"?>
<!-- Something of everything that the monitor shows. Its names and strings try to be markup. -->
<project name="&lt;b&gt;&quot;plant\">
  <tcp name="Field" host="127.0.0.1"/>
  <source file="blocks.st"/>
  <source file="drawn.xml"/>

  <var name="Ticks" type="UDINT"/>
  <var name="Limit" type="INT" at="D5" initial="-2"/>
  <var name="Ready" type="BOOL" at="W1.03" initial="TRUE"/>
  <var name="Label" type="STRING" initial="'&lt;img src=x&gt;'"/>
  <var name="Switch" type="BOOL"/>
  <var name="Lamp" type="BOOL"/>
  <var name="Pick" type="INT"/>
  <var name="Table" type="ARRAY[0..9999] OF INT"/>

  <task name="Main" interval="10ms">
    <block name="Meter" type="FCTT" Link="Field" Unit="1" Interval="T#100ms"/>
    <st>
      Ticks := Ticks + 1; (* &lt;i&gt;wraps *)
      Table[9999] := Table[Pick] + 77;
    </st>
    <block name="Feed" type="Conveyor" Run="Ready AND (Switch OR Limit &lt; 0)"/>
    <block name="Lights" type="Rung"/>
    <block name="Batch" type="Sequence"/>
  </task>

  <task name="Spare" interval="1s">
    <block name="Odd" type="R_TRIG" CLK="Label = 'it$'s $$5$L' OR Meter.Value[1] > 1.0E20 * 2.0"/>
  </task>
</project>
