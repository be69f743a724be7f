#include "trial.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

TEST(Configuration, RunsTasksByPriorityThenEventsAndProgramsWithoutATask) {
    const Trial trial{R"(
        PROGRAM Append
            VAR_INPUT digit : DINT; END_VAR
            log := log * 10 + digit;
        END_PROGRAM
        CONFIGURATION Plant
            VAR_GLOBAL log : DINT; alarm : BOOL; END_VAR
            RESOURCE Cpu ON PLC
                TASK Fast (INTERVAL := T#10ms, PRIORITY := 2);
                TASK Slow (INTERVAL := T#20ms, PRIORITY := 1);
                TASK Event (SINGLE := alarm, PRIORITY := 3);
                PROGRAM d : Append (digit := 4);
                PROGRAM c WITH Event : Append (digit := 3);
                PROGRAM b WITH Fast : Append (digit := 2);
                PROGRAM a WITH Slow : Append (digit := 1);
            END_RESOURCE
        END_CONFIGURATION)"};
    trial.expect({{"log", "000"}, {"alarm", "011"}}, {{"log", "124 234 124"}});
}

TEST(Plcopen, DeclaresTypesAndInitialValues) {
    auto text = plcopen("tank : Tank", "", R"(<interface><localVars retain="true">
        <variable name="lamp" address="%QX0.1"><type><BOOL/></type>
            <initialValue><simpleValue value="TRUE"/></initialValue></variable>
        <variable name="label"><type><string length="4"/></type>
            <initialValue><simpleValue value="it's"/></initialValue></variable>
    </localVars></interface>)");

    text.insert(text.find("<pous>"), R"(<dataTypes>
        <dataType name="Mode">
            <baseType><enum><values><value name="Off"/><value name="Run"/></values></enum></baseType>
            <initialValue><simpleValue value="Run"/></initialValue></dataType>
        <dataType name="Percent"><baseType><subrangeSigned>
            <range lower="5" upper="100"/><baseType><INT/></baseType></subrangeSigned></baseType></dataType>
        <dataType name="Tank"><baseType><struct>
            <variable name="mode"><type><derived name="Mode"/></type></variable>
            <variable name="level"><type><derived name="Percent"/></type></variable>
            <variable name="marks">
                <type><array><dimension lower="1" upper="3"/><baseType><REAL/></baseType></array></type>
                <initialValue><arrayValue>
                    <value repetitionValue="2"><simpleValue value="0.5"/></value>
                    <value><simpleValue value="2.5"/></value>
                </arrayValue></initialValue></variable>
        </struct></baseType></dataType></dataTypes>)");

    Trial{text}.expect({}, {{"%QX0.1", "1"},
                            {"main.label", "it's "},
                            {"tank.mode", "Run "},
                            {"tank.level", "5"},
                            {"tank.marks[2]", "0.5 "},
                            {"tank.marks[3]", "2.5 "}});
}

TEST(Plcopen, RefusesCPragmasOnlyInWhatRuns) {
    const auto native =
        "<pou name='Native' pouType='functionBlock'><body>" + st("{{ puts(); }}") + "</body></pou>";
    EXPECT_EQ(Trial{plcopen("", st(""), "", native)}.messages(), "");
    EXPECT_EQ(Trial{plcopen("native : Native", st("native();"), "", native)}.messages(),
              "C pragmas are not supported (in POU 'Native')");
}

} // namespace
} // namespace takt::test
