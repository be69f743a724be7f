// A remote output module, played by a second takt, as the PLC that drives it stops, faults,
// reloads and ends.
#include "station.hpp"

namespace takt::test {
namespace {

class RemoteOutput : public Station {
protected:
    /// Register 0 is the output, and register 1 counts how often it has gone off.
    std::string module_project() const {
        return folder.write("module.xml", R"(<project name="module">
            <task name="Main" interval="1ms">
              <block name="Server" type="ModbusServer" Port=")" +
                                              std::to_string(port) + R"("/>
              <block name="Off" type="F_TRIG" CLK="D0 > 0"/>
              <st>IF Off.Q THEN D1 := D1 + 1; END_IF;</st>
            </task></project>)");
    }

    std::string plant(const std::string& variables = "") const {
        return project(variables + R"(<tcp name="Field" host="127.0.0.1" port="PORT" timeout="30s"/>
            <var name="Speed" type="UINT" initial="5"/> <var name="Table" type="ARRAY[0..1] OF INT"/>
            <task name="Main" interval="5ms">
              <block name="Drive" type="ModbusWrite" Link="Field" Unit="1" Function="6" Address="0"
                     Data="Speed" Interval="T#5ms"/>
              <st>Table[W0] := 1;</st>
            </task>)");
    }

    [[nodiscard]] bool becomes(int value) {
        return wait_until([&] { return probe.read(0) == value; });
    }

    ChildProcess module{{takt_program(), "run", module_project(), "--listen", "127.0.0.1"}};
    Hmi probe{port};
};

TEST_F(RemoteOutput, GoesOffOnStopFaultAndExit) {
    plant();
    start();
    ASSERT_TRUE(becomes(5));

    for (const auto& halt : {Arguments{"stop"}, Arguments{"set", "W0", "9"}}) {
        control(halt);
        ASSERT_TRUE(becomes(0)) << halt[0];
        control({"start"});
        ASSERT_TRUE(becomes(5)) << halt[0];
    }

    control({"force", "Speed", "8"});
    ASSERT_TRUE(becomes(8));
    EXPECT_EQ(plc->stop(), 0);
    EXPECT_TRUE(becomes(0));
}

TEST_F(RemoteOutput, StaysOnThroughAReloadThatMovesItsVariable) {
    plant();
    start();
    ASSERT_TRUE(becomes(5));

    EXPECT_EQ(control({"reload", plant(R"(<var name="First" type="LINT"/>)")}).status, 0);
    control({"set", "Speed", "6"});
    ASSERT_TRUE(becomes(6));
    EXPECT_EQ(probe.read(1), 0);
}

} // namespace
} // namespace takt::test
