#include "loaded.hpp"
#include "model/diagram.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

TEST(Diagram, KeepsLayoutWiringAndLiveVariables) {
    const Loaded loaded{R"(<project><types><pous><pou name="Main" pouType="program">
      <actions><action name="Delay"><body><LD>
        <contact localId="7" negated="true" width="21" height="15">
          <position x="60" y="42.5"/><variable> Pump.Stop </variable>
        </contact>
        <block localId="8" typeName="TON" instanceName="Timer">
          <inputVariables><variable formalParameter="IN" edge="rising">
            <connectionPointIn><relPosition x="0" y="30"/>
              <connection refLocalId="7"><position x="120" y="50"/><position x="81" y="50"/></connection>
            </connectionPointIn>
          </variable></inputVariables>
          <outputVariables><variable formalParameter="Q"/></outputVariables>
        </block>
      </LD></body></action></actions>
      <body><SFC>
        <step localId="1" name="Wait" initialStep="true"/>
        <actionBlock localId="2">
          <connectionPointIn><connection refLocalId="1"/></connectionPointIn>
          <action qualifier="L" duration="T#1s"><reference name="Delay"/></action>
        </actionBlock>
      </SFC></body></pou></pous></types></project>)"};
    ASSERT_EQ(loaded.messages(), "");
    const auto& diagrams = loaded.project.pous.at(0).diagrams;
    ASSERT_EQ(diagrams.size(), 2);

    const auto& chart = diagrams[0]->elements;
    EXPECT_TRUE(chart.at(0).initial && chart[0].live == "Wait.X");
    EXPECT_EQ(chart.at(1).actions.at(0).duration, "T#1s");

    const auto& rung = *diagrams[1];
    EXPECT_TRUE(rung.name == "Delay" && rung.language == diagram::Language::ld);
    const auto& contact = rung.elements.at(0);
    EXPECT_TRUE(contact.position.y == 42.5 && contact.size.x == 21);
    EXPECT_TRUE(contact.live == "Pump.Stop" && contact.modifier == diagram::Modifier::negated);

    const auto& input = rung.elements.at(1).inputs.at(0);
    EXPECT_TRUE(input.offset.y == 30 && input.modifier == diagram::Modifier::rising);
    EXPECT_TRUE(input.wires.at(0).from == 0 && input.wires[0].route.at(1).x == 81);
    EXPECT_EQ(rung.elements[1].outputs.at(0).live, "Timer.Q");
}

} // namespace
} // namespace takt::test
