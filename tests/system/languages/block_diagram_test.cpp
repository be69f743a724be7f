#include "sheet.hpp"
#include "trial.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

Trial diagram(const Sheet& sheet, const std::string& pous = {}) {
    return {plcopen(
        "a b x y : BOOL; i j k : INT; r : REAL; t : TIME; s : STRING; count : CTU; swap : Twice",
        sheet.as("FBD"), "",
        pous + "<pou name='Twice' pouType='functionBlock'><interface><inOutVars>" +
            variables("n : INT") + "</inOutVars></interface><body>" + st("n := 2 * n;") +
            "</body></pou>")};
}

Output add_one(Sheet& sheet, const Output& value, const std::string& attributes = {}) {
    return sheet.block("ADD", {{"IN1", {value}}, {"IN2", {sheet.in("1")}}}, {"OUT"}, attributes);
}

TEST(BlockDiagram, FunctionRunsOnceForAllItsWires) {
    Sheet sheet;
    const auto next = add_one(sheet, sheet.in("i"));
    sheet.out(next, "i");
    sheet.out(sheet.block("MUL", {{"IN1", {next}}, {"IN2", {next}}}), "j");
    sheet.out(sheet.block("CONCAT", {{"IN1", {sheet.in("s")}}, {"IN2", {sheet.in("'o'")}}}), "s");
    diagram(sheet).expect({}, {{"i", "123"}, {"j", "149"}, {"s", "o oo ooo"}});
}

TEST(BlockDiagram, WiresCarryTheTrueValueOfJoinedBytes) {
    Sheet sheet;
    const auto high = sheet.block("MUL", {{"IN1", {sheet.in("part")}}, {"IN2", {sheet.in("256")}}});
    const auto joined = sheet.block("ADD", {{"IN1", {high}}, {"IN2", {sheet.in("part")}}});
    sheet.out(joined, "whole");
    sheet.out(joined, "wrapped");
    Trial{plcopen("part : USINT; whole : UDINT; wrapped : INT", sheet.as("FBD"))}.expect(
        {{"part", "200 1"}}, {{"whole", "51400 257"}, {"wrapped", "-14136 257"}});
}

TEST(BlockDiagram, PinsAndVariablesNegateAndTakeEdges) {
    Sheet sheet;
    const auto gate = sheet.block(
        "AND",
        {{"IN1", {sheet.in("a")}, "edge='rising'"}, {"IN2", {sheet.in("b")}, "negated='true'"}},
        {"OUT negated='true'"});
    sheet.out(gate, "x", "negated='true'");
    sheet.out(
        sheet.block("MOVE", {{"IN", {sheet.in("a", "negated='true'")}}}, {"OUT edge='rising'"}),
        "y");
    diagram(sheet).expect({{"a", "01101"}, {"b", "00001"}}, {{"x", "01000"}, {"y", "10010"}});
}

TEST(BlockDiagram, VariableAtAnOutputPinMayBeSet) {
    Sheet sheet;
    sheet.add("block", {}, "typeName='OR'",
              "<inputVariables><variable formalParameter='IN1'><connectionPointIn><expression>a"
              "</expression></connectionPointIn></variable><variable formalParameter='IN2'>"
              "<connectionPointIn><expression/></connectionPointIn></variable></inputVariables>"
              "<outputVariables><variable formalParameter='OUT' storage='set'><connectionPointOut>"
              "<expression>x</expression></connectionPointOut></variable></outputVariables>");
    diagram(sheet).expect({{"a", "010"}}, {{"x", "011"}});
}

TEST(BlockDiagram, ModifierThatHasNoEffectGetsAWarning) {
    Sheet sheet;
    sheet.out(sheet.in("a", "storage='set'"), "x", "edge='rising' negated='true'");
    EXPECT_EQ(diagram(sheet).messages(),
              "storage=\"set\" has no effect here (in POU 'Main', inVariable 1)\n"
              "negated=\"true\" has no effect here (in POU 'Main', outVariable 2)");
}

TEST(BlockDiagram, DisabledFunctionGivesZeroButLeavesItsOwnVariableAlone) {
    Sheet sheet;
    const auto move =
        sheet.block("MOVE", {{"EN", {sheet.in("a")}}, {"IN", {sheet.in("7")}}}, {"ENO", "OUT"});
    sheet.out(move["OUT"], "i");
    sheet.out(add_one(sheet, move["OUT"]), "j");
    sheet.coil({move["ENO"]}, "x");
    diagram(sheet).expect({{"a", "010"}, {"i", "3.4"}}, {{"i", "374"}, {"j", "181"}, {"x", "010"}});
}

TEST(BlockDiagram, DisabledBlockKeepsItsOutputs) {
    Sheet sheet;
    const auto counter = sheet.block(
        "count:CTU", {{"EN", {sheet.in("a")}}, {"CU", {sheet.in("b")}}, {"PV", {}}}, {"ENO", "CV"});
    sheet.out(counter["CV"], "i");
    sheet.coil({counter["ENO"]}, "x");
    diagram(sheet).expect({{"a", "11001"}, {"b", "10101"}, {"count.PV", "9...."}, {"i", "..5.."}},
                          {{"count.CV", "11112"}, {"i", "11552"}, {"x", "11001"}});
}

TEST(BlockDiagram, FunctionInputWithoutAWireIsZero) {
    Sheet sheet;
    sheet.out(sheet.block("SUB", {{"IN1", {}}, {"IN2", {sheet.in("j")}}}), "i");
    sheet.out(sheet.block("OR", {{"IN1", {sheet.in("a")}}, {"IN2", {}}}), "x");
    sheet.out(
        sheet.block("SEL", {{"G", {sheet.in("a")}}, {"IN0", {}}, {"IN1", {sheet.in("T#5ms")}}}),
        "t");
    sheet.out(sheet.block("AND", {{"IN1", {sheet.in("a")}}, {"IN2", {sheet.in("a")}}, {"IN3", {}}}),
              "y");
    diagram(sheet).expect({{"j", "12"}, {"a", "01"}},
                          {{"i", "-1 -2"}, {"x", "01"}, {"y", "00"}, {"t", "05"}});
}

TEST(BlockDiagram, FeedbackWireReadsThePreviousScan) {
    Sheet sheet;
    const auto step = sheet.in("r");
    const auto sum = sheet.block("ADD", {{"IN1", {sheet.ahead()}}, {"IN2", {step}}});
    sheet.out(sheet.block("REAL_TO_INT", {{"IN", {sum}}}), "i");

    const auto one = sheet.in("1");
    sheet.out(sheet.block("ADD", {{"IN1", {sheet.ahead()}}, {"IN2", {one}}}), "j");
    diagram(sheet).expect({{"r", "1.4 1.4 1.4"}}, {{"i", "134"}, {"j", "123"}});
}

TEST(BlockDiagram, InOutVariableIsWrittenInItsOwnTurn) {
    Sheet sheet;
    const auto next = add_one(sheet, sheet.ahead(3));
    sheet.out(sheet.ahead(1), "j");
    sheet.out(sheet.add("inOutVariable", {next}, "", "<expression>i</expression>"), "k");
    diagram(sheet).expect({}, {{"i", "123"}, {"j", "012"}, {"k", "123"}});
}

TEST(BlockDiagram, InOutPinPassesItsVariableOn) {
    Sheet sheet;
    const auto pin = "<inOutVariables><variable formalParameter='n'>" +
                     connection_point({sheet.in("i")}) + "</variable></inOutVariables>";
    sheet.out(sheet.block("swap:Twice", {}, {}, "", pin)["n"], "j");
    diagram(sheet).expect({{"i", "1.."}}, {{"i", "248"}, {"j", "248"}});
}

TEST(BlockDiagram, FunctionOfTheUserHasSeveralOutputs) {
    const auto divide = "<pou name='Divide' "
                        "pouType='function'><interface><returnType><INT/></returnType><inputVars>" +
                        variables("n : INT") + "</inputVars><outputVars>" +
                        variables("Rest : INT") + "</outputVars></interface><body>" +
                        st("Divide := n / 4; Rest := n MOD 4;") + "</body></pou>";
    Sheet sheet;
    const auto call = sheet.block("Divide", {{"n", {sheet.in("k")}}}, {"OUT", "Rest"});
    sheet.out(call["OUT"], "i");
    sheet.out(call["Rest"], "j");
    diagram(sheet, divide).expect({{"k", "39"}}, {{"i", "02"}, {"j", "31"}});
}

TEST(BlockDiagram, ContinuationStandsForTheWireIntoItsConnector) {
    Sheet sheet;
    sheet.out(sheet.add("continuation", {}, "name='sum'"), "j");
    sheet.out(add_one(sheet, sheet.add("continuation", {}, "name='SUM'")), "k");
    sheet.add("connector", {add_one(sheet, sheet.in("i"))}, "name='Sum'");
    diagram(sheet).expect({{"i", "15"}}, {{"j", "26"}, {"k", "37"}});
}

TEST(BlockDiagram, ExecutionOrderBeatsPosition) {
    Sheet sheet;
    sheet.out(sheet.in("j"), "k");
    const auto late = add_one(sheet, sheet.in("i"), "executionOrderId='4'");
    sheet.out(late, "j", "executionOrderId='3'");
    sheet.out(add_one(sheet, sheet.in("i")), "i", "executionOrderId='1'");
    diagram(sheet).expect({}, {{"i", "123"}, {"j", "023"}, {"k", "023"}});
}

TEST(BlockDiagram, JumpBackMakesALoop) {
    Sheet sheet;
    sheet.out(sheet.in("0"), "i");
    sheet.add("label", {}, "label='Again'");
    const auto next = add_one(sheet, sheet.in("i"));
    sheet.add("jump", {sheet.block("LT", {{"IN1", {next}}, {"IN2", {sheet.in("k")}}})},
              "label='Again'");
    sheet.out(next, "i");
    diagram(sheet).expect({{"k", "507"}}, {{"i", "517"}});
}

} // namespace
} // namespace takt::test
