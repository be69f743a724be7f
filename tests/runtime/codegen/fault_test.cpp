#include "rig/rig.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

std::string fault_of(Rig& rig) {
    const auto fault = rig.scan();
    if (!fault) {
        return "none";
    }
    return to_string(rig.executable().sites.at(fault->site).at) + ": " +
           describe(*fault, rig.executable());
}

TEST(Bounds, ABadIndexStopsTheScanAtOnceAndNamesItsPlace) {
    Rig rig{Sketch{"a : ARRAY[1..10] OF INT; i, last, after : INT;",
                   "FOR i := 1 TO last DO\n  a[i] := i;\nEND_FOR; after := last;"}};
    rig.set("last", "10");
    EXPECT_EQ(fault_of(rig), "none");

    rig.set("last", "12");
    EXPECT_EQ(fault_of(rig), "sketch.st:3:5: index 11 is outside 1..10");
    EXPECT_EQ(rig.get_all({"i", "a[10]", "after"}), "11 10 10");
}

TEST(Bounds, EachDimensionIsCheckedAlone) {
    Rig rig{Sketch{"grid : ARRAY[0..3, 0..3] OF INT; j : INT := 4;", "grid[0, j] := 1;"}};
    EXPECT_EQ(fault_of(rig), "sketch.st:2:9: index 4 is outside 0..3");
}

TEST(Bounds, AGuardInTheSameConditionProtectsAnIndex) {
    Rig rig{Sketch{"a : ARRAY[1..3] OF INT; i : INT := 1;",
                   "WHILE i <= 3 AND a[i] = 0 DO i := i + 1; END_WHILE;"}};
    EXPECT_EQ(fault_of(rig), "none");
    EXPECT_EQ(rig.get("i"), "4");
}

TEST(Bounds, AreCheckedHoweverTheCounterIsChanged) {
    for (const auto* change : {"Live := Saved;", "Live.i := 5;", "Restore();", "Live.Skip(n := n);",
                               "n := 5;", "Set(n);", "Set(i);"}) {
        Rig rig{Sketch{"", "Live(n := Live.i);",
                       fmt::format("FUNCTION_BLOCK Scanner VAR_INPUT i : DINT; END_VAR "
                                   "VAR_IN_OUT n : DINT; END_VAR "
                                   "VAR a : ARRAY[0..3] OF DINT; END_VAR "
                                   "FOR i := 0 TO 3 DO {} a[i] := 99; END_FOR; "
                                   "\nACTION Skip: i := 5; END_ACTION END_FUNCTION_BLOCK "
                                   "FUNCTION Set VAR_IN_OUT n : DINT; END_VAR n := 5; END_FUNCTION",
                                   change) +
                           " FUNCTION Restore Live := Saved; END_FUNCTION",
                       "Saved : Scanner := (i := 5); Live : Scanner;"}};
        EXPECT_TRUE(fault_of(rig).ends_with("index 5 is outside 0..3")) << change;
    }
}

TEST(Bounds, HoldForABoolThatIsNeitherZeroNorOne) {
    Rig rig{Sketch{"a : ARRAY[0..1] OF INT; b : BOOL;", "a[BOOL_TO_INT(b)] := 1;"}};
    rig.memory()[rig.symbols().find("Main.b").offset] = std::byte{9};
    EXPECT_TRUE(fault_of(rig).ends_with("index 9 is outside 0..1"));
}

TEST(Booleans, InACopyOfAStructureInDHaveTheValueOfTheOriginal) {
    Rig rig{Sketch{"served AT D0 : Pair; copy : Pair; on, off : BOOL;",
                   "D0 := 2; copy := served; on := copy.a; off := NOT copy.a;",
                   "TYPE Pair : STRUCT a, b : BOOL; END_STRUCT; END_TYPE"}};
    rig.scan();
    EXPECT_EQ(rig.values("on off"), "on=0 off=1");
}

TEST(Watchdog, BreaksEveryKindOfEndlessLoop) {
    for (const auto* loop : {
             "WHILE TRUE DO n := n + 1; END_WHILE;",
             "REPEAT n := 0; UNTIL n > 0 END_REPEAT;",
             "FOR i := 1 TO 2 DO i := 0; END_FOR;",
             "FOR i := 1 TO 2 BY n DO ; END_FOR;",
             "FOR l := 0 TO 9000000000000000000 DO n := n * 3 + 1; END_FOR;",
             "FOR i := 0 TO 2000000000 DO FOR n := 0 TO top DO a[n] := a[n] + i; END_FOR; END_FOR;",
         }) {
        Rig rig{
            Sketch{"i, n : DINT; top : DINT := 999; l : LINT; a : ARRAY[0..999] OF DINT;", loop},
            {.watchdog = std::chrono::milliseconds{1}}};
        EXPECT_TRUE(fault_of(rig).starts_with("sketch.st:2:")) << loop;
        EXPECT_EQ(rig.scan()->cause, FaultCause::watchdog) << loop;
    }
}

} // namespace
} // namespace takt::test
