#include "sheet.hpp"
#include "trial.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

/// Work is active for as long as `go` is TRUE, and uses `target`. Stop resets that.
Trial one_step(const std::string& target, const std::string& qualifier, Dialect dialect) {
    const auto chart = fmt::format(R"(
        INITIAL_STEP Idle: END_STEP
        TRANSITION FROM Idle TO Work := go; END_TRANSITION
        STEP Work: {0}({1}); END_STEP
        TRANSITION FROM Work TO Idle := NOT go; END_TRANSITION

        INITIAL_STEP Free: END_STEP
        TRANSITION FROM Free TO Stop := halt; END_TRANSITION
        STEP Stop: {0}(R); END_STEP
        TRANSITION FROM Stop TO Free := NOT halt; END_TRANSITION

        ACTION Mark: ran := TRUE; END_ACTION)",
                                   target, qualifier);
    return {text_project("go, halt, ran : BOOL", chart), dialect};
}

TEST(Chart, QualifierSaysWhenAnActionRuns) {
    struct Row {
        const char* qualifier;
        const char* on;
        const char* with_last_run;
    };

    // clang-format off
    const Waves inputs{{"go",   "01111000100000"},
                       {"halt", "00000010000010"},
                       {"ran",  "00000000000000"}};
    const Row rows[] = {
        {"",           "01111000100000", "01111100110000"},
        {"N",          "01111000100000", "01111100110000"},
        {"S",          "01111100111100", "01111110111110"},
        {"P",          "01000000100000", "01000000100000"},
        {"P1",         "01000000100000", "01000000100000"},
        {"P0",         "00000100010000", "00000100010000"},
        {"L, T#20ms",  "01100000100000", "01110000110000"},
        {"D, T#20ms",  "00011000000000", "00011100000000"},
        {"SD, T#20ms", "00011100001100", "00011110001110"},
        {"DS, T#20ms", "00011100000000", "00011110000000"},
        {"SL, T#20ms", "01100000110000", "01110000111000"}};
    // clang-format on

    for (const auto& [qualifier, on, with_last_run] : rows) {
        SCOPED_TRACE(qualifier);
        one_step("Mark", qualifier, Dialect::matiec).expect(inputs, {{"ran", on}});
        one_step("Mark", qualifier, Dialect::takt).expect(inputs, {{"ran", with_last_run}});
        one_step("ran", qualifier, Dialect::takt)
            .expect({{"go", inputs.at("go")}, {"halt", inputs.at("halt")}}, {{"ran", on}});
    }
}

TEST(Chart, VariableIsLeftAloneWhileNoStepAsksForIt) {
    one_step("ran", "N", Dialect::matiec)
        .expect({{"go", "001000"}, {"ran", "1...1."}}, {{"ran", "111011"}});
}

TEST(Chart, StepKeepsItsTimeUntilItIsEnteredAgain) {
    one_step("Mark", "N", Dialect::matiec)
        .expect({{"go", "111001"}},
                {{"main.Work.X", "111001"}, {"main.Work.T", "0 10 20 30 30 0"}});
}

TEST(Chart, LastRunComesBeforeTheNextStepsActions) {
    const auto* const chart = R"(
        INITIAL_STEP A: Two(N); END_STEP
        TRANSITION Next (PRIORITY := 1) FROM A TO B:
            LD A.T
            GE T#10ms
        END_TRANSITION
        STEP B: One(N); END_STEP
        ACTION One: n := 1; END_ACTION
        ACTION Two: n := 2; runs := runs + 1; END_ACTION)";
    Trial{text_project("n, runs : INT", chart), Dialect::takt}.expect(
        {}, {{"n", "211"}, {"runs", "122"}});
}

Trial drawn(const Sheet& sheet, const std::string& in_pou = {}, Dialect dialect = Dialect::matiec) {
    return {plcopen("a b c x : BOOL; n : INT; timer : TON", sheet.as("SFC"), in_pou), dialect};
}

TEST(Chart, ParallelBranchesStartTogetherAndWaitForEachOther) {
    Sheet sheet;
    const auto fork =
        sheet.add("simultaneousDivergence", {sheet.transition({sheet.step({}, "Start")}, "a")});
    const auto left =
        sheet.step({sheet.transition({sheet.step({fork}, "Left")}, ":= b;")}, "LeftDone");
    const auto right = sheet.step({fork}, "Right");
    const auto join = sheet.add("simultaneousConvergence", {left}, "", connection_point({right}));
    sheet.add("jumpStep", {sheet.transition({join}, "TRUE")}, "targetName='start'");

    drawn(sheet).expect({{"a", "01000"}, {"b", "00010"}}, {{"main.Start.X", "10001"},
                                                           {"main.Left.X", "01100"},
                                                           {"main.LeftDone.X", "00010"},
                                                           {"main.Right.X", "01110"}});
}

TEST(Chart, SelectionTakesAllTrueBranchesUnlessTheyHavePriorities) {
    const auto selection = [](const std::string& first, const std::string& second) {
        Sheet sheet;
        const auto choice = sheet.add("selectionDivergence", {sheet.step({}, "Start")});
        const auto left = sheet.transition(
            {sheet.step({sheet.transition({choice}, "a", first)}, "Left")}, "TRUE");
        const auto right = sheet.transition(
            {sheet.step({sheet.transition({choice}, "b", second)}, "Right")}, "TRUE");
        const auto join = sheet.add("selectionConvergence", {left}, "", connection_point({right}));
        sheet.add("jumpStep", {join}, "targetName='Start'");
        return drawn(sheet);
    };

    const Waves inputs{{"a", "100010"}, {"b", "001010"}};
    selection("", "").expect(inputs, {{"main.Left.X", "100010"}, {"main.Right.X", "001010"}});
    selection("priority='2'", "priority='1'")
        .expect(inputs, {{"main.Left.X", "100000"}, {"main.Right.X", "001010"}});
}

TEST(Chart, ActionsRunInTheOrderOfAWalkFromTheInitialStep) {
    const auto append = [](int digit) {
        return fmt::format("<action qualifier='S'><inline>{}</inline></action>",
                           st(fmt::format("n := n * 10 + {};", digit)));
    };

    Sheet sheet;
    sheet.add("actionBlock", {sheet.step({sheet.ahead(3)}, "Second")}, "", append(3));
    const auto first = sheet.step({}, "First");
    sheet.transition({first}, "a");
    sheet.add("actionBlock", {first}, "", append(1) + append(2));
    drawn(sheet).expect({{"a", "01"}, {"n", "00"}}, {{"n", "12 123"}});
}

TEST(Chart, BlocksBehindAConditionAreOneCallLate) {
    Sheet sheet;
    const auto timer =
        sheet.block("timer:TON", {{"IN", {sheet.in("a")}}, {"PT", {sheet.in("T#10ms")}}}, {"Q"});
    const auto ready = sheet.contact({sheet.block("MOVE", {{"IN", {timer}}})}, "b");
    const auto start = sheet.step({}, "Start");
    sheet.step({sheet.add("transition", {start}, "",
                          "<condition>" + connection_point({ready}) + "</condition>")},
               "End");

    drawn(sheet).expect({{"a", "1111"}, {"b", "1111"}}, {{"main.End.X", "0011"}});
    drawn(sheet).expect({{"a", "1111"}, {"b", "0001"}}, {{"main.End.X", "0001"}});
}

TEST(Chart, NamedTransitionMayBeInAnyLanguage) {
    Sheet rung;
    rung.coil({rung.contact({rung.contact({rung.rail()}, "a")}, "b")}, "Go");

    Sheet sheet;
    const auto* const reference = "<condition negated='true'><reference name='Go'/></condition>";
    sheet.step({sheet.add("transition", {sheet.step({}, "Start")}, "", reference)}, "End");

    for (const auto& body : {st("a AND b"), st("Go := a AND b;"), rung.as("LD"),
                             std::string{"<IL>LD a\nAND b\nST Go</IL>"}}) {
        drawn(sheet, "<transitions><transition name='Go'><body>" + body +
                         "</body></transition></transitions>")
            .expect({{"a", "111"}, {"b", "101"}}, {{"main.End.X", "011"}});
    }
}

TEST(Chart, EdgeOnTheResultOfATransitionGetsAWarning) {
    Sheet rung;
    rung.coil({rung.contact({rung.rail()}, "a")}, "Go", "edge='rising'");

    Sheet sheet;
    const auto* const reference = "<condition><reference name='Go'/></condition>";
    sheet.step({sheet.add("transition", {sheet.step({}, "Start")}, "", reference)}, "End");

    const auto transitions = "<transitions><transition name='Go'><body>" + rung.as("LD") +
                             "</body></transition></transitions>";
    EXPECT_TRUE(
        drawn(sheet, transitions)
            .messages()
            .starts_with("an edge, a set or a reset has no effect on a transition's result"));
}

TEST(Chart, MistakeNamesItsElement) {
    Sheet sheet;
    const auto start = sheet.step({}, "Start");
    sheet.transition({start}, "a");
    sheet.add("jumpStep", {sheet.add("transition", {start})}, "targetName='Strat'");
    EXPECT_EQ(drawn(sheet).messages(),
              "this transition leads to no step (in POU 'Main', transition 2)\n"
              "this transition has no condition (in POU 'Main', transition 3)\n"
              "unknown step 'Strat' (in POU 'Main', jumpStep 4)");
}

} // namespace
} // namespace takt::test
