#include "trial.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace takt::test {
namespace {

/// `lines` has '|' between its lines.
Trial instructions(std::string lines) {
    std::ranges::replace(lines, '|', '\n');
    return {text_project("a, b, c, x, y : BOOL; i, j : INT; r : REAL",
                         "VAR count : CTU; timer : TON; latch : SR; END_VAR\n" + lines)};
}

TEST(InstructionList, OperatorsApplyInTheOrderOfTheirLines) {
    const Waves inputs{{"a", "01010101"}, {"b", "00110011"}, {"c", "00001111"}};
    const std::pair<const char*, const char*> cases[] = {
        {"LD a | OR b | AND c | ST x", "00000111"},
        {"LDN a | ANDN b | ORN c | STN x", "00000111"},
        {"LD a | XOR b | XORN c | NOT | ST x", "01101001"},
        {"LD a | & b | &N c | ST x", "00010000"},
        {"LD a | OR( b | AND c | ) | ST x", "01010111"},
        {"LD a | ANDN( | LD b | OR( c | ) | ) | ST x", "01000000"},
        {"LD a | S x | LD b | R x", "01000100"}};
    for (const auto& [lines, wave] : cases) {
        SCOPED_TRACE(lines);
        instructions(lines).expect(inputs, {{"x", wave}});
    }
}

TEST(InstructionList, ResultTakesTheTypeOfEachValue) {
    instructions("LD i | ADD 2 | MUL( 3 | SUB -1 | ) | DIV 2 | MOD 7 | ST j | GE 4 | ST x |"
                 "LD j | INT_TO_REAL | DIV 4.0 | ST r")
        .expect({{"i", "02"}}, {{"j", "41"}, {"x", "10"}, {"r", "1 0.25"}});
}

TEST(InstructionList, ResultIsNotChangedByAStore) {
    instructions("LD i | ADD 1 | ST i | ST j | LD x | STN x | ST y")
        .expect({}, {{"i", "12"}, {"j", "12"}, {"x", "10"}, {"y", "01"}});
}

TEST(InstructionList, ResultIsTheFirstArgumentOfAFunction) {
    instructions("LD 2 | LIMIT i, 5 | ADD 1, 1 | ST j | MAX( | IN1 := i, | IN2 := 3 | ) | ST i")
        .expect({{"i", "149"}}, {{"j", "467"}, {"i", "349"}});
}

TEST(InstructionList, ResultTravelsWithAJump) {
    instructions("LD a | JMPCN Zero | LD r | ADD 0.5 | JMP Done | Zero: LD 0 | Done: | ST r")
        .expect({{"a", "1101"}}, {{"r", "0.5 1 0 0.5"}});
    instructions("LD a | JMPC Full | LD 0 | JMP Done | Full: LD r | Done: | ADD 1.5 | ST r")
        .expect({{"a", "011"}}, {{"r", "1.5 3 4.5"}});
    instructions("LD 1 | Again: MUL 2 | ST j | LT i | JMPCN End | LD j | JMP Again | End:")
        .expect({{"i", "35"}}, {{"j", "48"}});
}

TEST(InstructionList, CallsAndReturnsMayBeConditional) {
    instructions(
        "LD a | CALC count( | CU := b, PV := 9, | CV => i | ) | LD c | RETCN | LD i | ST j")
        .expect({{"a", "10111"}, {"b", "10101"}, {"c", "00101"}}, {{"i", "11112"}, {"j", "00112"}});
}

TEST(InstructionList, InputOperatorSetsItsPinAndCallsTheBlock) {
    instructions("LD T#10ms | PT timer | LD a | IN timer | LD timer.Q | S1 latch | LD b | R latch")
        .expect({{"a", "1100"}, {"b", "0001"}}, {{"main.latch.Q1", "0110"}});
}

TEST(InstructionList, RunsFromPlcopenXml) {
    Trial{plcopen("i : INT", "<IL><xhtml:p>LD i (* count *)\nADD 2\nST i</xhtml:p></IL>")}.expect(
        {}, {{"i", "246"}});
}

TEST(InstructionList, MistakeGivesOneError) {
    EXPECT_EQ(instructions("ST x | ST y").messages(), "there is no current result here");
    EXPECT_EQ(instructions("LD a | AND( b | ST x").messages(), "this '(' is never closed");
    EXPECT_EQ(instructions("LD a b | ST x").messages(),
              "expected the end of the line, but found 'b'");
}

} // namespace
} // namespace takt::test
