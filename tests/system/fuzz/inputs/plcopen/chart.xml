<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous><pou name="P" pouType="program">
<interface><localVars><variable name="a" address="%IX0.0"><type><BOOL/></type></variable>
<variable name="n"><type><INT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="t"><type><derived name="TON"/></type></variable></localVars></interface><actions><action name="Up"><body><ST><xhtml xmlns="http://www.w3.org/1999/xhtml">n := n + 1;</xhtml></ST></body></action></actions>
<body><SFC>
<step localId="1" name="S" initialStep="true"><position x="0" y="20"/></step>
<selectionDivergence localId="2"><position x="0" y="40"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn></selectionDivergence>
<transition localId="3"><position x="0" y="60"/><connectionPointIn><connection refLocalId="2"/></connectionPointIn><condition><inline name=""><ST><xhtml xmlns="http://www.w3.org/1999/xhtml">a</xhtml></ST></inline></condition></transition>
<step localId="4" name="U"><position x="0" y="80"/><connectionPointIn><connection refLocalId="3"/></connectionPointIn></step>
<actionBlock localId="5"><position x="0" y="100"/><connectionPointIn><connection refLocalId="4"/></connectionPointIn><action qualifier="L" duration="T#1s"><reference name="Up"/></action></actionBlock>
<transition localId="6"><position x="0" y="120"/><connectionPointIn><connection refLocalId="4"/></connectionPointIn><condition><inline name=""><ST><xhtml xmlns="http://www.w3.org/1999/xhtml">U.T > T#1s</xhtml></ST></inline></condition></transition>
<jumpStep localId="7" targetName="S"><position x="0" y="140"/><connectionPointIn><connection refLocalId="6"/></connectionPointIn></jumpStep>
</SFC></body></pou></pous></types>
<instances><configurations><configuration name="C"><resource name="R">
<task name="T" priority="0" interval="T#10ms"><pouInstance name="M" typeName="P"/></task>
</resource></configuration></configurations></instances></project>
