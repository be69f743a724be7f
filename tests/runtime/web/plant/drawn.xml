<?xml version="1.0" encoding="UTF-8"?>
<!-- A ladder with its positions, and a chart without any, as some tools export one. -->
<project xmlns="http://www.plcopen.org/xml/tc6_0201">
  <types>
    <pous>
      <pou name="Rung" pouType="program">
        <interface>
          <localVars><variable name="Late"><type><derived name="TON"/></type></variable></localVars>
        </interface>
        <body>
          <LD>
            <leftPowerRail localId="1" width="3" height="40">
              <position x="20" y="20"/>
              <connectionPointOut><relPosition x="3" y="20"/></connectionPointOut>
            </leftPowerRail>
            <contact localId="2" width="21" height="16">
              <position x="80" y="32"/>
              <connectionPointIn><relPosition x="0" y="8"/><connection refLocalId="1"/></connectionPointIn>
              <connectionPointOut><relPosition x="21" y="8"/></connectionPointOut>
              <variable>Switch</variable>
            </contact>
            <coil localId="3" width="21" height="16">
              <position x="200" y="32"/>
              <connectionPointIn><relPosition x="0" y="8"/><connection refLocalId="2"/></connectionPointIn>
              <variable>Lamp</variable>
            </coil>
            <inVariable localId="4" width="80" height="20">
              <position x="40" y="110"/>
              <connectionPointOut><relPosition x="80" y="10"/></connectionPointOut>
              <expression>T#1s * 2</expression>
            </inVariable>
            <block localId="5" typeName="TON" instanceName="Late" width="60" height="50">
              <position x="170" y="90"/>
              <inputVariables>
                <variable formalParameter="PT">
                  <connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="4"/></connectionPointIn>
                </variable>
              </inputVariables>
            </block>
          </LD>
        </body>
      </pou>
      <pou name="Sequence" pouType="program">
        <body>
          <SFC>
            <step localId="1" name="Idle" initialStep="true"/>
            <transition localId="2">
              <connectionPointIn><connection refLocalId="1"/></connectionPointIn>
              <condition><inline name=""><ST><xhtml>Lamp</xhtml></ST></inline></condition>
            </transition>
            <step localId="3" name="Filling">
              <connectionPointIn><connection refLocalId="2"/></connectionPointIn>
            </step>
            <transition localId="4">
              <connectionPointIn><connection refLocalId="3"/></connectionPointIn>
              <condition><inline name=""><ST><xhtml>NOT Lamp</xhtml></ST></inline></condition>
            </transition>
            <jumpStep localId="5" targetName="Idle">
              <connectionPointIn><connection refLocalId="4"/></connectionPointIn>
            </jumpStep>
          </SFC>
        </body>
      </pou>
    </pous>
  </types>
</project>
