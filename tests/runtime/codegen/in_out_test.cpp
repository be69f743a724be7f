#include "rig/rig.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

std::string values_after_scan(const Sketch& sketch, const std::string& paths) {
    Rig plain{sketch, {BuildGoal::run_unoptimised}};
    Rig optimised{sketch};
    EXPECT_FALSE(plain.scan());
    EXPECT_FALSE(optimised.scan());
    EXPECT_EQ(plain.values(paths), optimised.values(paths));
    return optimised.values(paths);
}

TEST(InOuts, AreTheVariableItselfExceptInMatiec) {
    Sketch sketch{"", "Bump(Total);",
                  "FUNCTION Bump VAR_IN_OUT Value : INT; END_VAR "
                  "Total := Total + 10; Value := Value + 1; END_FUNCTION",
                  "Total : INT;"};
    EXPECT_EQ(values_after_scan(sketch, "Total"), "Total=11");

    sketch.dialect = Dialect::matiec;
    EXPECT_EQ(values_after_scan(sketch, "Total"), "Total=1");
}

TEST(InOuts, UndoNoOtherWriteAndShowTheirLastValue) {
    const Sketch sketch{"tank : Vessel; it : Fill; seen : INT;",
                        "it(Whole := tank, Watched := tank.Level); seen := it.Watched;",
                        "TYPE Vessel : STRUCT Level : INT; END_STRUCT; END_TYPE "
                        "FUNCTION_BLOCK Fill VAR_IN_OUT Whole : Vessel; Watched : INT; END_VAR "
                        "Whole.Level := 5; END_FUNCTION_BLOCK"};
    EXPECT_EQ(values_after_scan(sketch, "tank.Level seen it.Watched"),
              "tank.Level=5 seen=5 it.Watched=5");
}

TEST(InOuts, ReferToSingleBits) {
    const Sketch sketch{"flags : WORD := 16#0400; plain : BOOL;",
                        "Outer(flags.9, flags); Flip(flags.10); W2 := 1; Flip(W2.03); Flip(plain);",
                        "FUNCTION Flip VAR_IN_OUT b : BOOL; END_VAR b := NOT b; END_FUNCTION "
                        "FUNCTION Outer VAR_IN_OUT b : BOOL; all : WORD; END_VAR "
                        "Flip(b); all.0 := all.9; all.8 := b; END_FUNCTION"};
    EXPECT_EQ(values_after_scan(sketch, "flags W2 plain"), "flags=769 W2=9 plain=1");
}

TEST(InOuts, KeepTheCapacityOfAShorterText) {
    const Sketch sketch{"texts : ARRAY[0..1] OF STRING[3] := ['a', 'b']; length : INT;",
                        "length := Outer(texts[0]);",
                        "FUNCTION Grow VAR_IN_OUT s : STRING; END_VAR "
                        "s := CONCAT(s, '123456'); END_FUNCTION "
                        "FUNCTION Outer : INT VAR_IN_OUT s : STRING[20]; END_VAR "
                        "Grow(s); Outer := LEN(s); END_FUNCTION"};
    EXPECT_EQ(values_after_scan(sketch, "texts[0] texts[1] length"),
              "texts[0]=a12 texts[1]=b length=3");
}

TEST(InOuts, ThatAreConstantTakeVariablesConstantsAndValues) {
    Sketch sketch{"s : STRING[9] := 'ab'; i : INT := 4; a, b, c : INT; it : Reader; END_VAR "
                  "VAR CONSTANT Fixed : ARRAY[0..1] OF INT := [7, 8];",
                  "a := Sum('abc', i * 10); b := Sum(s, i); c := Sum(CONCAT(s, s), Fixed[1]);"
                  "it(All := Fixed, One := 30);",
                  "TYPE Count : INT := 99; END_TYPE "
                  "FUNCTION Sum : INT VAR_IN_OUT CONSTANT s : STRING; n : Count; END_VAR "
                  "Sum := LEN(s) + n; END_FUNCTION "
                  "FUNCTION_BLOCK Reader VAR_OUTPUT Q : INT; END_VAR "
                  "VAR_IN_OUT CONSTANT All : ARRAY[0..1] OF INT; One : INT; END_VAR "
                  "Q := All[0] + One; END_FUNCTION_BLOCK"};
    EXPECT_EQ(values_after_scan(sketch, "a b c it.Q"), "a=43 b=6 c=12 it.Q=37");

    sketch.body = "it(All := Fixed, One := 1); it.All[0] := 1;";
    EXPECT_EQ(diagnose(sketch).error_count(), 1);
}

TEST(InOuts, OfAProgramNeedNoWire) {
    const Sketch sketch{"mine : INT := 10;", "Other(); Other(n := mine); Other();",
                        "PROGRAM Counter VAR_IN_OUT n : INT; END_VAR n := n + 1; END_PROGRAM",
                        "Other : Counter;"};
    EXPECT_EQ(values_after_scan(sketch, "mine Other.n"), "mine=11 Other.n=12");
}

TEST(InOuts, ReachThePiecesOfALongBody) {
    std::string steps;
    for (int i = 0; i < 1000; ++i) {
        steps += "n := n + 1; b := NOT b;";
    }
    const Sketch sketch{"n : INT; w : WORD;", "Long(n, w.4);",
                        fmt::format("FUNCTION Long VAR_IN_OUT n : INT; b : BOOL; END_VAR "
                                    "{} b := NOT b; END_FUNCTION",
                                    steps)};
    EXPECT_EQ(values_after_scan(sketch, "n w"), "n=1000 w=16");
}

TEST(InOuts, SeeAnInputThatTheSameCallHasJustSet) {
    const Sketch sketch{"", "Feed(Pair.a);",
                        "FUNCTION_BLOCK Two VAR_INPUT a, b : INT; END_VAR END_FUNCTION_BLOCK "
                        "FUNCTION Feed VAR_IN_OUT n : INT; END_VAR Pair(a := 5, b := n); "
                        "END_FUNCTION",
                        "Pair : Two;"};
    EXPECT_EQ(values_after_scan(sketch, "Pair.b"), "Pair.b=5");
}

TEST(InOuts, SurviveACopyOverTheRunningInstance) {
    const Sketch sketch{"table : ARRAY[1..4] OF INT;", "Log(Samples := table);",
                        "FUNCTION_BLOCK Logger VAR_IN_OUT Samples : ARRAY[1..4] OF INT; END_VAR "
                        "Log := Blank; Samples[1] := 3; END_FUNCTION_BLOCK",
                        "Log, Blank : Logger;"};
    EXPECT_EQ(values_after_scan(sketch, "table[1]"), "table[1]=3");
}

TEST(InOuts, BelongToOneCallEvenIfAnActionIsCalledMeanwhile) {
    const Sketch sketch{
        "table : ARRAY[1..4] OF INT;", "Fill(Cells := table);",
        "FUNCTION_BLOCK Filler VAR_IN_OUT Cells : ARRAY[1..4] OF INT; END_VAR "
        "Notify(); Cells[1] := 7; Peek(); "
        "\nACTION Peek: Seen := Seen * 10 + Cells[1]; END_ACTION END_FUNCTION_BLOCK "
        "FUNCTION Notify VAR Local : ARRAY[1..4] OF INT := [2]; END_VAR "
        "Fill.Peek(Cells := Local); END_FUNCTION",
        "Fill : Filler; Seen : INT;"};
    EXPECT_EQ(values_after_scan(sketch, "table[1] Seen"), "table[1]=7 Seen=27");
}

} // namespace
} // namespace takt::test
