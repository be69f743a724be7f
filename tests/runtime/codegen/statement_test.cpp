#include "rig/rig.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

/// The values of some variables after one scan.
std::string after_scan(const Sketch& sketch, std::initializer_list<std::string_view> paths) {
    Rig rig{sketch};
    EXPECT_FALSE(rig.scan());
    return rig.get_all(paths);
}

TEST(For, RunsItsRangeExactly) {
    const std::pair<std::string_view, std::string_view> rows[] = {
        {"FOR i := 5 TO 4 DO", "0"},
        {"FOR i := 4 TO 4 DO", "1"},
        {"FOR i := 32760 TO 32767 DO", "8"},
        {"FOR i := -32760 TO -32768 BY -4 DO", "3"},
        {"FOR i := 10 TO 1 BY down DO", "4"},
        {"FOR b := 0 TO 255 DO", "256"},
        {"FOR b := 0 TO b - 1 DO", "0"},
        {"FOR w := 3 TO -1 BY -2 DO", "3"},
        {"FOR w := 0 TO -1 DO", "0"},
        {"FOR l := 9223372036854775805 TO 9223372036854775807 DO", "3"},
        {"FOR i := 1 TO 10 DO IF i = 3 THEN i := 32767; END_IF;", "3"},
        {"FOR i := 1 TO 10 DO IF i MOD 2 = 0 THEN CONTINUE; END_IF; IF i > 5 THEN EXIT; END_IF;",
         "3"},
    };
    for (const auto& [head, passes] : rows) {
        const Sketch sketch{"i : INT; b : USINT; w : WORD; l : LINT; n : DINT; down : INT := -3;",
                            fmt::format("{} n := n + 1; END_FOR;", head)};
        EXPECT_EQ(after_scan(sketch, {"n"}), passes) << head;
    }
}

TEST(For, ReadsItsRangeBeforeEveryPassOnlyInMatiec) {
    const std::array<std::string_view, 3> rows[] = {
        // loop: passes in takt, in matiec
        {"FOR i := 1 TO last DO a[i] := 1; last := 3;", "5", "3"},
        {"FOR i := 1 TO a[0] DO a[0] := 7;", "5", "7"},
        {"FOR i := 1 TO Top DO Lower();", "6", "3"},
        {"FOR i := 1 TO 9 BY step DO step := 4;", "9", "3"},
        {"FOR i := 2 TO 9 - i DO", "8", "3"},
        {"FOR i := 1 TO last DO a[i] := 1;", "5", "5"},
    };
    for (const auto& [head, in_takt, in_matiec] : rows) {
        Sketch sketch{
            "i, n : INT; last : INT := 5; step : INT := 1; a : ARRAY[0..5] OF INT := [5];",
            fmt::format("{} n := n + 1; END_FOR;", head),
            "FUNCTION Lower Top := Top - 1; END_FUNCTION", "Top : INT := 6;"};
        EXPECT_EQ(after_scan(sketch, {"n"}), in_takt) << head;
        sketch.dialect = Dialect::matiec;
        EXPECT_EQ(after_scan(sketch, {"n"}), in_matiec) << head;
    }
}

TEST(Loops, WhileTestsFirstAndRepeatLast) {
    EXPECT_EQ(after_scan({"a, b, c : INT;",
                          "WHILE a > 0 DO a := 9; END_WHILE;"
                          "REPEAT b := b + 1; UNTIL TRUE END_REPEAT;"
                          "WHILE TRUE DO c := c + 1; IF c = 4 THEN RETURN; END_IF; END_WHILE;"
                          "a := 1;"},
                         {"a", "b", "c"}),
              "0 1 4");
}

TEST(Case, TakesListsRangesAndElse) {
    Rig rig{Sketch{
        "x, y : INT; END_VAR VAR CONSTANT Top : INT := 1000;",
        "CASE x OF -1, 3: y := 1; 3, 4..6: y := 2; 100..Top: y := 3; ELSE y := 4; END_CASE;"}};
    for (const auto& [x, y] : {std::pair{"-1", "1"},
                               {"3", "1"},
                               {"6", "2"},
                               {"7", "4"},
                               {"100", "3"},
                               {"1000", "3"},
                               {"1001", "4"}}) {
        rig.set("x", x);
        rig.scan();
        EXPECT_EQ(rig.get("y"), y) << x;
    }
}

TEST(Case, SelectsByTheTrueValueOfJoinedBytes) {
    EXPECT_EQ(after_scan({"hi : BYTE := 200; y : INT;",
                          "CASE hi * 256 OF 51200: y := 1; ELSE y := 2; END_CASE;"},
                         {"y"}),
              "1");
}

TEST(Addresses, InAStructureGetAWarning) {
    const Sketch sketch{"f : Frame;", "",
                        "TYPE Frame : STRUCT a AT %B10 : BYTE; END_STRUCT END_TYPE"};
    EXPECT_NE(diagnose(sketch).render().find("warning: the address of 'a' is ignored"),
              std::string::npos);
}

TEST(InitialValues, ReachIntoArraysStructuresAndInstances) {
    const Sketch sketch{
        "grid : ARRAY[1..2, 0..2] OF INT := [1, 2(7), 1(), 5]; points : ARRAY[1..2] OF Point := "
        "[(y := 9)];"
        "copy : Point; level : Percent; timer : TON := (PT := T#2s); part : INT(3..9);",
        "copy := points[1];",
        "TYPE Percent : REAL := 50; Point : STRUCT x : INT := 4; y : INT; tag : STRING[4] := "
        "'none'; END_STRUCT; END_TYPE"};
    EXPECT_EQ(after_scan(sketch, {"grid[1,0]", "grid[1,2]", "grid[2,0]", "grid[2,1]", "copy.x",
                                  "copy.y", "points[2].tag", "level", "timer.PT", "part"}),
              "1 7 0 5 4 9 none 50 2000 3");
}

TEST(Addresses, AreLowWordFirstAndTakeTheTypeOfAPin) {
    const Sketch sketch{
        "wide AT D10 : DINT := 16#12345678; D1 : REAL; half : Half;",
        "W3.15 := TRUE; W3.01 := TRUE; D1 := 2.5; D20 := D10 + 1;"
        "D31 := 16#4040; half(In := D30, Out => D41);",
        "FUNCTION_BLOCK Half VAR_INPUT In : REAL; END_VAR VAR_OUTPUT Out : REAL; END_VAR "
        "Out := In / 2.0; END_FUNCTION_BLOCK"};
    EXPECT_EQ(after_scan(sketch, {"D10", "D11", "W3", "D1", "D20", "D42"}),
              "22136 4660 32770 2.5 22137 16320");
}

TEST(Addresses, LocatedOnesShareACellButNeverOverlap) {
    const Sketch sketch{
        "a AT %QW0 : INT := 1; b AT %QW0 : INT := 2; c AT %QD0 : DINT; d AT %MX1.2.3 : BOOL;",
        "%QX0.0 := TRUE; %MX1.2.3 := TRUE;"};
    EXPECT_EQ(after_scan(sketch, {"a", "c", "d", "%QX0.0"}), "2 0 1 1");
}

TEST(Functions, StartAfreshAndPassEverythingBack) {
    const Sketch sketch{"a, b, rest : INT; list : ARRAY[1..3] OF INT := [1, 2, 3];",
                        "a := Sum(list, b) + Sum(Values := list, Calls := b, Odd => rest);",
                        R"(FUNCTION Sum : INT
             VAR_IN_OUT Values : ARRAY[1..3] OF INT; Calls : INT; END_VAR
             VAR_OUTPUT Odd : INT; END_VAR
             VAR i : INT; start : INT := 100; END_VAR
             Calls := Calls + 1;  start := start + 1;  Sum := start;
             FOR i := 1 TO 3 DO Sum := Sum + Values[i]; Values[i] := Values[i] * 2; END_FOR;
             Odd := Sum MOD 2;
           END_FUNCTION)"};
    EXPECT_EQ(after_scan(sketch, {"a", "b", "rest", "list[3]"}), "220 2 1 12");
}

constexpr auto tally = R"(
    FUNCTION_BLOCK Tally
      VAR_INPUT Step : INT := 1; Pulse : BOOL R_EDGE; END_VAR
      VAR_OUTPUT Count, Pulses, Scratch : INT; END_VAR
      VAR_TEMP t : INT := 5; END_VAR
      VAR_EXTERNAL Total : INT; END_VAR
      t := t + 1;  Scratch := t;  Count := Count + 10 / Step;  Total := Total + 1;
      IF Pulse THEN Pulses := Pulses + 1; END_IF;
    END_FUNCTION_BLOCK)";

TEST(Blocks, KeepTheirStateButNotTheirTemporaries) {
    Rig rig{Sketch{"many : ARRAY[0..1] OF Tally; i : INT;",
                   "FOR i := 0 TO 1 DO many[i](Step := i + 1, Pulse := TRUE); END_FOR;", tally,
                   "Total : INT;"}};
    rig.scan();
    rig.scan();
    EXPECT_EQ(rig.get_all(
                  {"many[0].Count", "many[1].Count", "many[1].Scratch", "many[1].Pulses", "Total"}),
              "20 10 6 1 4");
}

TEST(Blocks, GiveAnInOutBackAsGeneratedCodeReadsIt) {
    const Sketch sketch{"it : Fill; list, copy : ARRAY[1..2] OF INT; on : BOOL;",
                        "it(Values := list); copy := it.Values; on := OR(TRUE);",
                        "FUNCTION_BLOCK Fill VAR_IN_OUT Values : ARRAY[1..2] OF INT; END_VAR "
                        "Values[2] := 7; END_FUNCTION_BLOCK"};
    EXPECT_EQ(after_scan(sketch, {"list[2]", "copy[2]", "on"}), "7 7 1");
}

TEST(Enable, SkipsABlockAndZeroesAFunction) {
    Rig rig{Sketch{"go, ran, divided : BOOL; step : INT := 1; count, quotient : INT; it : Tally;",
                   "it(EN := go, Step := step, Count => count, ENO => ran);"
                   "quotient := DIV(EN := go, IN1 := 8, IN2 := step, ENO => divided);",
                   tally, "Total : INT;"}};
    const std::array<std::string_view, 3> rows[] = {
        // go, step: ran count it.Step divided quotient
        {"1", "2", "1 5 2 1 4"},
        {"0", "5", "0 5 5 0 0"},
        {"1", "0", "0 5 0 0 0"},
        {"1", "1", "1 15 1 1 8"},
    };
    for (const auto& [go, step, outputs] : rows) {
        rig.set("go", go);
        rig.set("step", step);
        rig.scan();
        EXPECT_EQ(rig.get_all({"ran", "count", "it.Step", "divided", "quotient"}), outputs);
    }
    EXPECT_EQ(rig.divisions_by_zero(), 2);
}

TEST(Calendar, SplitsADateAndTime) {
    for (const auto dialect : {Dialect::takt, Dialect::matiec}) {
        const Sketch sketch{"y : UINT; mo : USINT; d, h, mi, s : INT; ms : WORD;",
                            "SPLIT_DT(DT#2000-12-31-23:59:58.5, y, mo, d, h, mi, s, ms);", "", "",
                            dialect};
        EXPECT_EQ(after_scan(sketch, {"y", "mo", "d", "h", "mi", "s", "ms"}),
                  "2000 12 31 23 59 58 500");
    }
}

TEST(LongBodies, TakeExactlyOneBranchOfALongCaseOrIf) {
    std::string cases;
    std::string conditions;
    for (int i = 0; i < 300; ++i) {
        cases += fmt::format("{}: state := state + 100;", i);
        conditions += fmt::format("ELSIF x >= {} THEN y := y + {};", 300 - i, i);
    }

    Rig rig{Sketch{"state, x, y : INT;", fmt::format("CASE state OF {} ELSE state := -1; END_CASE;"
                                                     "IF FALSE THEN ; {} ELSE y := -1; END_IF;",
                                                     cases, conditions)}};
    for (const auto& [x, values] :
         {std::pair{"290", "100 10"}, {"100", "200 210"}, {"1", "300 509"}, {"0", "-1 -1"}}) {
        rig.set("x", x);
        rig.scan();
        EXPECT_EQ(rig.get_all({"state", "y"}), values);
    }
}

TEST(LongBodies, KeepTheirOrderAndTheirReturnWhenCutIntoPieces) {
    std::string steps;
    for (int i = 0; i < 400; ++i) {
        steps += "n := n * 3 + MAX(n MOD 7, 1);";
    }

    std::uint32_t expected = 0;
    for (int i = 0; i < 800; ++i) {
        expected = expected * 3 + std::max(expected % 7, 1U);
    }
    EXPECT_EQ(
        after_scan({"n : UDINT;", fmt::format("{0} IF n <> 0 THEN {0} RETURN; END_IF; {0}", steps)},
                   {"n"}),
        std::to_string(expected));
}

} // namespace
} // namespace takt::test
