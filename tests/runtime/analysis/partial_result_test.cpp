// An analysis keeps its result when the project has errors.
#include "analysed.hpp"

#include <gmock/gmock.h>

namespace takt::test {
namespace {

TEST(AnalysisWithErrors, KeepsTheLayoutTheIrAndTheEffects) {
    const auto with_statement = [](const std::string& statement) {
        return Analysed{"PROGRAM Main VAR on : BOOL; count : DINT; END_VAR\n"
                        "count := level;\n" +
                            statement +
                            "\n"
                            "level := 5; D7 := 1;\n"
                            "END_PROGRAM",
                        "first : LREAL; level : INT;"};
    };
    const auto good = with_statement(";");
    const auto bad = with_statement("on := missing;");
    ASSERT_FALSE(good.analysis.has_errors);
    ASSERT_TRUE(bad.analysis.has_errors);

    const auto& executable = bad.analysis.executable;
    EXPECT_EQ(executable.tasks.size(), 1);
    EXPECT_EQ(executable.globals.size(), good.analysis.executable.globals.size());
    EXPECT_EQ(executable.area_writes.size(), 1);
    EXPECT_EQ(bad.global("level").offset, good.global("level").offset);
    EXPECT_EQ(bad.variable("Main", "on").offset, good.variable("Main", "on").offset);

    EXPECT_EQ(bad.routine("Main").body.size(), 3);
    EXPECT_THAT(positions_of(bad.analysis.effects.accesses_to(bad.global("level"))),
                testing::ElementsAre("Main 2:10 read", "Main 4:1 write"));
}

TEST(AnalysisWithErrors, FindsEffectsInsideStatementsThatHaveErrors) {
    const std::string bodies[] = {
        "IF missing THEN level := 1; END_IF;",
        "CASE missing OF 1: level := 1; END_CASE;",
        "FOR missing := 1 TO wrong BY 0 DO level := 1; END_FOR;",
        "WHILE 'text' DO level := 1; END_WHILE;",
        "broken := 1; %IX0.0.0.0 := 'x'; level := 1;",
        "t(PV := 1, IN := missing); level := 1;",
        "level := Again();",
        "level := 1; level := (;",
    };
    for (const auto& body : bodies) {
        const Analysed project{"PROGRAM Main VAR broken : Missing; t : TON; END_VAR\n" + body +
                                   "\nEND_PROGRAM\n"
                                   "FUNCTION Again : INT Again := Again(); END_FUNCTION",
                               "level : INT; unknown : Missing;"};
        EXPECT_TRUE(project.analysis.has_errors) << body;
        EXPECT_EQ(list_of(project.analysis.effects.accesses_to(project.global("level"))),
                  "write level")
            << body;
    }
}

} // namespace
} // namespace takt::test
