#include "bench.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

using namespace std::chrono_literals;

// clang-format off

TEST(Ton, WaitsItsFullTimeWhenInputIsAlreadyOn) {
    Bench{"TON := (PT := T#30ms)"}.expect("IN", "Q ET", {
        {500ms, "1", "0 0"},
        {520ms, "1", "0 20"},
        {530ms, "1", "1 30"},
        {590ms, "1", "1 30"},
        {600ms, "0", "0 0"},
        {610ms, "1", "0 0"},
        {620ms, "0", "0 0"}});
}

TEST(Ton, FollowsAChangedPresetUntilItIsDone) {
    Bench{"TON"}.expect("IN PT", "Q ET", {
        {0ms,  "1 100", "0 0"},
        {50ms, "1 40",  "1 40"},
        {60ms, "1 100", "1 40"},
        {70ms, "0 0",   "0 0"},
        {80ms, "1 0",   "1 0"}});
}

TEST(Ton, IsRightAcrossThe31And32BitMillisecondMarks) {
    for (const auto mark : {2147483648ms, 4294967296ms}) {
        Bench{"TON := (PT := T#30ms)"}.expect("IN", "Q ET", {
            {mark - 10ms, "1", "0 0"},
            {mark + 10ms, "1", "0 20"},
            {mark + 20ms, "1", "1 30"}});
    }
}

TEST(Tof, HoldsItsOutputAfterTheInputFalls) {
    Bench{"TOF := (PT := T#30ms)"}.expect("IN", "Q ET", {
        {0ms,  "0", "0 0"},
        {10ms, "1", "1 0"},
        {20ms, "0", "1 0"},
        {40ms, "0", "1 20"},
        {50ms, "0", "0 30"},
        {70ms, "0", "0 30"},
        {80ms, "1", "1 0"}});
}

TEST(Tp, IsNotRetriggered) {
    Bench{"TP := (PT := T#30ms)"}.expect("IN", "Q ET", {
        {0ms,  "1", "1 0"},
        {10ms, "0", "1 10"},
        {20ms, "1", "1 20"},
        {30ms, "1", "0 30"},
        {40ms, "1", "0 30"},
        {50ms, "0", "0 0"},
        {60ms, "1", "1 0"},
        {90ms, "0", "0 0"}});
}

TEST(Timers, WithNoPresetTakeOneCallInMatiec) {
    Bench{"TON", Dialect::matiec}.expect("IN", "Q", {{0ms, "1", "0"}, {1ms, "1", "1"}, {2ms, "0", "0"}});
    Bench{"TOF", Dialect::matiec}.expect("IN", "Q", {{0ms, "1", "1"}, {1ms, "0", "1"}, {2ms, "0", "0"}});
    Bench{"TP", Dialect::matiec}.expect("IN", "Q", {{0ms, "1", "1"}, {1ms, "1", "0"}, {2ms, "1", "0"}});
    Bench{"TOF"}.expect("IN", "Q", {{0ms, "1", "1"}, {1ms, "0", "0"}});
    Bench{"TP"}.expect("IN", "Q", {{0ms, "1", "0"}});
}

TEST(Rtc, RunsOnFromItsPreset) {
    Bench{"RTC := (PDT := DT#2024-12-31-23:59:59)"}.expect("IN", "Q CDT", {
        {5s, "1", "1 2024-12-31-23:59:59"},
        {7s, "1", "1 2025-01-01-00:00:01"}});
}

TEST(Triggers, FireForOneCall) {
    Bench{"R_TRIG"}.expect("CLK", "Q", {{0ms, "1", "1"}, {1ms, "1", "0"}, {2ms, "0", "0"}, {3ms, "1", "1"}});
    Bench{"F_TRIG"}.expect("CLK", "Q", {{0ms, "0", "0"}, {1ms, "1", "0"}, {2ms, "0", "1"}, {3ms, "0", "0"}});
    Bench{"F_TRIG", Dialect::matiec}.expect("CLK", "Q", {{0ms, "0", "1"}, {1ms, "0", "0"}});
}

TEST(Bistables, DifferInWhichInputWins) {
    Bench{"SR"}.expect("S1 R", "Q1", {{0ms, "1 1", "1"}, {1ms, "0 0", "1"}, {2ms, "0 1", "0"}});
    Bench{"RS"}.expect("S R1", "Q1", {{0ms, "1 0", "1"}, {1ms, "0 0", "1"}, {2ms, "1 1", "0"}});
    Bench{"SEMA"}.expect("CLAIM RELEASE", "BUSY", {{0ms, "1 0", "0"}, {1ms, "1 0", "1"}, {2ms, "0 1", "0"}});
}

TEST(Ctu, CountsRisingEdgesInEveryWidth) {
    for (const std::string type : {"CTU", "CTU_INT", "CTU_DINT", "CTU_LINT", "CTU_UDINT", "CTU_ULINT"}) {
        Bench{type + " := (PV := 2)"}.expect("CU R", "Q CV", {
            {0ms, "1 0", "0 1"},
            {1ms, "1 0", "0 1"},
            {2ms, "0 0", "0 1"},
            {3ms, "1 0", "1 2"},
            {4ms, "0 1", "0 0"},
            {5ms, "1 1", "0 0"},
            {6ms, "1 0", "0 0"}});
    }
}

TEST(Ctu, StopsAtItsHighestValueOrInTheMatiecDialectAtPv) {
    Bench{"CTU := (PV := 2, CV := 32766)"}.expect("CU", "CV", {{0ms, "1", "32767"}, {1ms, "0", "32767"}, {2ms, "1", "32767"}});
    Bench{"CTU := (PV := 1)", Dialect::matiec}.expect("CU", "CV", {{0ms, "1", "1"}, {1ms, "0", "1"}, {2ms, "1", "1"}});
}

TEST(Ctd, StopsAtZero) {
    Bench{"CTD_UDINT := (PV := 1)"}.expect("CD LD", "Q CV", {
        {0ms, "0 1", "0 1"},
        {1ms, "1 0", "1 0"},
        {2ms, "0 0", "1 0"},
        {3ms, "1 0", "1 0"}});
}

TEST(Ctud, ResetBeatsLoadAndOppositeEdgesCancel) {
    Bench{"CTUD := (PV := 2)"}.expect("CU CD R LD", "QU QD CV", {
        {0ms, "0 0 1 1", "0 1 0"},
        {1ms, "0 0 0 1", "1 0 2"},
        {2ms, "1 1 0 0", "1 0 2"},
        {3ms, "0 0 0 0", "1 0 2"},
        {4ms, "0 1 0 0", "0 0 1"},
        {5ms, "1 1 0 0", "1 0 2"}});
}

TEST(AnnexBlocks, AdvanceByTheirCycleInSecondsInEitherDialect) {
    for (const auto dialect : {Dialect::takt, Dialect::matiec}) {
        Bench{"INTEGRAL := (XIN := 4.0, X0 := 1.0, CYCLE := T#500ms)", dialect}.expect("RUN R1", "Q XOUT", {
            {0ms, "1 1", "0 1"},
            {1ms, "1 0", "1 3"},
            {2ms, "0 0", "1 3"}});
        Bench{"RAMP := (X0 := 10.0, X1 := 20.0, TR := T#1s, CYCLE := T#500ms)", dialect}.expect("RUN", "BUSY XOUT", {
            {0ms, "0", "0 10"},
            {1ms, "1", "1 10"},
            {2ms, "1", "1 15"},
            {3ms, "1", "0 20"}});
    }
}

TEST(Derivative, SettlesOnTheSlopeOfARamp) {
    Bench{"DERIVATIVE := (CYCLE := T#500ms)"}.expect("RUN XIN", "XOUT", {
        {0ms, "0 0",  "0"},
        {1ms, "1 5",  "3"},
        {2ms, "1 10", "7"},
        {3ms, "1 15", "10"},
        {4ms, "1 20", "10"}});
}

TEST(Pid, StartsFromItsManualValue) {
    Bench{"PID := (SP := 1.0, X0 := 5.0, KP := 2.0, TR := 4.0, CYCLE := T#1s)"}.expect("AUTO PV", "XOUT", {
        {0ms, "0 3", "10"},
        {1ms, "1 3", "11"},
        {2ms, "1 3", "12"}});
}

TEST(Hysteresis, SwitchesOutsideItsBand) {
    Bench{"HYSTERESIS := (XIN2 := 50.0, EPS := 5.0)"}.expect("XIN1", "Q", {
        {0ms, "55", "0"}, {1ms, "56", "1"}, {2ms, "45", "1"}, {3ms, "44", "0"}});
}

// clang-format on

} // namespace
} // namespace takt::test
