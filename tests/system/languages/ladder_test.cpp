#include "sheet.hpp"
#include "trial.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

Trial ladder(const Sheet& sheet, Dialect dialect = Dialect::matiec) {
    return {plcopen("a b c x y z : BOOL; n : INT; timer : TON", sheet.as("LD")), dialect};
}

TEST(Ladder, SeriesIsAndAndParallelIsOr) {
    Sheet sheet;
    const auto rail = sheet.rail();
    const auto held = sheet.contact({sheet.contact({rail}, "a"), sheet.contact({rail}, "x")}, "b",
                                    "negated='true'");
    sheet.coil({sheet.coil({held}, "x")}, "y", "negated='true'");

    for (const auto dialect : {Dialect::matiec, Dialect::takt}) {
        ladder(sheet, dialect)
            .expect({{"a", "01000"}, {"b", "00010"}}, {{"x", "01100"}, {"y", "10011"}});
    }
}

TEST(Ladder, SetAndResetCoilsWriteOnlyWhilePoweredAndTheLastWins) {
    Sheet sheet;
    sheet.coil({sheet.contact({sheet.rail()}, "a")}, "x", "storage='set'");
    sheet.coil({sheet.contact({sheet.rail()}, "b")}, "x", "storage='reset'");
    ladder(sheet).expect({{"a", "010010"}, {"b", "000110"}}, {{"x", "011000"}});
}

TEST(Ladder, EdgeContactWatchesItsVariableAndEdgeCoilItsPower) {
    Sheet sheet;
    const auto power = sheet.contact({sheet.rail()}, "b");
    sheet.coil({sheet.contact({power}, "a", "edge='rising'")}, "x");
    sheet.coil({sheet.contact({sheet.rail()}, "a", "edge='falling'")}, "y");
    sheet.coil({power}, "z", "edge='rising'");

    const Waves inputs{{"a", "011011"}, {"b", "001111"}};
    ladder(sheet, Dialect::takt)
        .expect(inputs, {{"x", "000010"}, {"y", "000100"}, {"z", "001000"}});
    ladder(sheet, Dialect::matiec).expect(inputs, {{"x", "000010"}, {"y", "100100"}});
}

TEST(Ladder, ContactIsReadOnceARungOrAgainForEachCoil) {
    Sheet sheet;
    const auto request = sheet.contact({sheet.rail()}, "a");
    sheet.coil({sheet.coil({request}, "a", "storage='reset'")}, "x");
    sheet.coil({request}, "y");

    ladder(sheet, Dialect::takt).expect({{"a", "1."}}, {{"x", "10"}, {"y", "10"}});
    ladder(sheet, Dialect::matiec).expect({{"a", "1."}}, {{"x", "00"}, {"y", "00"}});
}

TEST(Ladder, CoilsRunTopDownAndLeftToRightInARow) {
    Sheet sheet;
    const auto rail = sheet.rail();
    const auto copy = [&](const char* from, const char* to, int x, int y) {
        const auto contact = sheet.contact({rail}, from);
        sheet.at(x, y).coil({contact}, to);
    };
    copy("y", "z", 100, 200);
    copy("x", "y", 300, 100);
    copy("a", "x", 200, 109);
    ladder(sheet).expect({{"a", "10"}}, {{"z", "10"}});
}

TEST(Ladder, BlockThatFeedsNoCoilRunsAfterAllOfThem) {
    Sheet sheet;
    sheet.block("timer:TON", {{"IN", {sheet.rail()}}, {"PT", {sheet.in("T#20ms")}}}, {"Q"});
    sheet.coil({sheet.contact({sheet.rail()}, "timer.Q")}, "x");
    ladder(sheet).expect({}, {{"timer.Q", "0011"}, {"x", "0001"}});
}

TEST(Ladder, JumpSkipsToItsLabelOnceItsRungIsDone) {
    Sheet sheet;
    const auto skip = sheet.contact({sheet.rail()}, "a");
    sheet.add("jump", {skip}, "label='On'");
    sheet.coil({skip}, "x");
    sheet.coil({sheet.contact({sheet.rail()}, "y", "negated='true'")}, "y");
    sheet.block("timer:TON", {{"IN", {sheet.contact({sheet.rail()}, "y")}}}, {"Q"});
    sheet.add("label", {}, "label='on'");
    sheet.add("return", {sheet.contact({sheet.rail()}, "b")});
    sheet.coil({sheet.contact({sheet.rail()}, "a")}, "z");

    ladder(sheet).expect({{"a", "01100"}, {"b", "01000"}},
                         {{"x", "01100"}, {"y", "11101"}, {"timer.IN", "11101"}, {"z", "00100"}});
}

TEST(Ladder, BranchesThatPartAndMeetCostNoMoreThanTheirContacts) {
    Sheet sheet;
    Wires power{sheet.rail()};
    for (int stage = 0; stage < 100; ++stage) {
        power = {sheet.contact(power, "a"), sheet.contact(power, "b")};
    }
    sheet.coil(power, "x");

    for (const auto dialect : {Dialect::matiec, Dialect::takt}) {
        ladder(sheet, dialect).expect({{"a", "0101"}, {"b", "0011"}}, {{"x", "0111"}});
    }
}

TEST(Ladder, ErrorNamesThePouAndTheElement) {
    Sheet sheet;
    sheet.coil({sheet.contact({sheet.rail()}, "missing")}, "x");
    EXPECT_TRUE(ladder(sheet).messages().ends_with("'missing' (in POU 'Main', contact 2)"));

    Sheet circle;
    circle.coil({circle.contact({circle.ahead()}, "a")}, "x");
    circle.coil({{99}}, "y");
    circle.add("continuation", {}, "name='far'");
    EXPECT_EQ(ladder(circle).messages(),
              "a wire starts at element 99, which does not exist (in POU 'Main', coil 3)\n"
              "no connector is named 'far' (in POU 'Main', continuation 4)\n"
              "this element is wired to itself in a circle (in POU 'Main', contact 1)\n"
              "nothing is wired to this, so it has no effect (in POU 'Main', coil 3)");
}

} // namespace
} // namespace takt::test
