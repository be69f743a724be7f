#include "host/child_process.hpp"
#include "served_plc.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

Finished map_of(const std::string& declarations, const std::string& task, bool as_csv = true) {
    const TempFolder folder;
    Arguments command{takt_program(), "map",
                      folder.write("p.xml", project_text(declarations, task))};
    if (as_csv) {
        command.emplace_back("--csv");
    }
    return run(command);
}

constexpr const char* map_header = "map,table,offset,reference,count,address,name,type,note\n";

TEST(MapCommand, ListsWhatAModTcpServerReaches) {
    const std::string variables = R"(
        <var name="Level" type="REAL" at="D100"/>
        <var name="Grid" type="ARRAY[1..1,1..2] OF INT" at="D9998"/>
        <var name="Alarm" type="BOOL" at="D7.12"/>
        <var name="Run" type="BOOL" at="W1.04"/>
        <var name="Lamps" type="WORD" at="W2"/>
        <var name="Private" type="INT" at="D15500"/>
        <var name="Input" type="INT" at="%IW0"/>)";
    const std::string task = R"(<block name="Hmi" type="ModTcpServer" Execute="Run"/>)";

    EXPECT_EQ(map_of(variables, task).output,
              std::string{map_header} +
                  "cp2e,coils,0,00001,2048,W0.00-W127.15,,,\n"
                  "cp2e,coils,20,00021,1,W1.04,Run,BOOL,\n"
                  "cp2e,coils,32,00033,16,W2.00,Lamps,WORD,lowest bit first\n"
                  "cp2e,holding registers,0,40001,15000,D0-D14999,,,\n"
                  "cp2e,holding registers,7,40008,1,D7,Alarm,BOOL,bit 12\n"
                  "cp2e,holding registers,100,40101,2,D100,Level,REAL,low word first\n"
                  "cp2e,holding registers,9998,49999,1,D9998,\"Grid[1,1]\",INT,\n"
                  "cp2e,holding registers,9999,410000,1,D9999,\"Grid[1,2]\",INT,\n");

    const auto text = map_of(variables, task, false).output;
    EXPECT_TRUE(text.starts_with("Map cp2e, served by Hmi\n")) << text;
    EXPECT_NE(text.find("40101"), std::string::npos) << text;
}

TEST(MapCommand, ShowsTheMapOfTheModbusOptionForLocatedVariables) {
    const auto output = map_of(R"(<var name="Lamp" type="BOOL" at="%QX1.2"/>
                                  <var name="Count" type="LINT" at="%ML2"/>)",
                               "<st>%MW3 := 1;</st>")
                            .output;
    for (const auto* row :
         {"openplc,coils,10,00011,1,%QX1.2,Lamp,BOOL,\n",
          "openplc,holding registers,1027,41028,1,%MW3,%MW3,",
          "openplc,holding registers,4104,44105,4,%ML2,Count,LINT,high word first\n"}) {
        EXPECT_NE(output.find(row), std::string::npos) << output;
    }
}

TEST(MapCommand, NamesTheLocatedAddressesThatNoClientCanReach) {
    const auto output =
        map_of(R"(<var name="Wide" type="DINT" at="%QD0"/>)", "<st>Wide := 1;</st>", false).output;
    EXPECT_TRUE(output.ends_with("\nIn no map: %QD0\n")) << output;
}

TEST(MapCommand, FailsForABadProject) {
    const auto result = map_of("", "<st>Nothing := 1;</st>");
    EXPECT_EQ(result.status, 1);
    EXPECT_EQ(result.output, "");
}

} // namespace
} // namespace takt::test
