<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous><pou name="P" pouType="program">
<interface><localVars><variable name="a" address="%IX0.0"><type><BOOL/></type></variable>
<variable name="n"><type><INT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="t"><type><derived name="TON"/></type></variable></localVars></interface>
<body><FBD>
<inVariable localId="1"><position x="0" y="20"/><expression>a</expression></inVariable>
<continuation localId="2" name="c"><position x="0" y="40"/></continuation>
<block localId="3" typeName="ADD" executionOrderId="1"><position x="0" y="60"/><inputVariables><variable formalParameter="EN"><connectionPointIn><connection refLocalId="1"/></connectionPointIn></variable><variable formalParameter="IN1"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></variable><variable formalParameter="IN2"><connectionPointIn><connection refLocalId="5"/></connectionPointIn></variable></inputVariables><outputVariables><variable formalParameter="OUT"/></outputVariables></block>
<connector localId="4" name="c"><position x="0" y="80"/><connectionPointIn><connection refLocalId="3"/></connectionPointIn></connector>
<inOutVariable localId="5"><position x="0" y="100"/><connectionPointIn><connection refLocalId="3"/></connectionPointIn><expression>n</expression></inOutVariable>
</FBD></body></pou></pous></types>
<instances><configurations><configuration name="C"><resource name="R">
<task name="T" priority="0" interval="T#10ms"><pouInstance name="M" typeName="P"/></task>
</resource></configuration></configurations></instances></project>
