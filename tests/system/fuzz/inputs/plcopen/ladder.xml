<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous><pou name="P" pouType="program">
<interface><localVars><variable name="a" address="%IX0.0"><type><BOOL/></type></variable>
<variable name="n"><type><INT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="t"><type><derived name="TON"/></type></variable></localVars></interface>
<body><LD>
<leftPowerRail localId="1"><position x="0" y="20"/></leftPowerRail>
<contact localId="2" edge="rising"><position x="0" y="40"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn><variable>a</variable></contact>
<block localId="3" typeName="TON" instanceName="t"><position x="0" y="60"/><inputVariables><variable formalParameter="IN"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></variable></inputVariables><outputVariables><variable formalParameter="Q"/></outputVariables></block>
<coil localId="4" storage="set"><position x="0" y="80"/><connectionPointIn><connection refLocalId="3" formalParameter="Q"/></connectionPointIn><variable>a</variable></coil>
<jump localId="5" label="L"><position x="0" y="100"/><connectionPointIn><connection refLocalId="2"/></connectionPointIn></jump>
<label localId="6" label="L"><position x="0" y="120"/></label>
</LD></body></pou></pous></types>
<instances><configurations><configuration name="C"><resource name="R">
<task name="T" priority="0" interval="T#10ms"><pouInstance name="M" typeName="P"/></task>
</resource></configuration></configurations></instances></project>
