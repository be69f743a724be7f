#include "served_plc.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

TEST(ServerChecks, SayWhatWillNotWork) {
    const auto cp2e = [](const char* name, const std::string& pins) {
        return block(name, "ModTcpServer", R"(Execute="W0.00" )" + pins);
    };
    const auto server = [](const std::string& pins) { return block("S", "ModbusServer", pins); };

    const std::pair<std::string, std::string> cases[] = {
        {cp2e("A", "") + cp2e("B", R"(TcpSocketNo="2")") +
             "<st>D14999 := D16004; D15450 := 1;</st>",
         ""},
        {"<st>D15000 := 1;</st>", ""},
        {block("A", "ModTcpServer", R"(Execute="TRUE")"),
         "warning: 'A': Execute is TRUE from the first"},
        {cp2e("A", R"(TcpSocketNo="4")"), "warning: 'A': there is no socket 4"},
        {cp2e("A", R"(LocalTcpPortNo="0")"), "warning: 'A': there is no port 0"},
        {cp2e("A", "") + cp2e("B", ""), "warning: 'B': socket 1 is also that of 'A'"},
        {cp2e("A", "") + server(""), "warning: 'S': port 502 is also that of 'A'"},
        {cp2e("A", "") + "<st>D16037 := 1;</st>",
         "warning: this writes to D16037, but D16000-D16037"},
        {cp2e("A", "") + "<st>Wide := 1.0;</st>",
         "warning: this writes to D15000, but D15000-D15449"},
        {server(R"(Map="'omron'")"), "error: 'S': there is no map 'omron'"},
        {server(R"(Mode="'ascii'")"), "error: 'S': a port has no mode 'ascii'"},
        {server(R"(Allow="'192.0.2.1, hmi'")"), "error: 'S': 'hmi' in Allow is no IP address"},
        {server(R"(MaxClients="0")"), "error: 'S': it cannot have 0 clients"},
        {server(R"(Link="Line" Unit="248")"), "error: 'S': a slave cannot be unit 248"},
        {server(R"(Link="Line" Port="502")"), "error: 'S': it has both a Port and a Link"},
        {server(R"(Link="Remote")"), "error: 'S': 'Remote' is a connection to a device"},
        {server(R"(Link="Line")") + block("G", "ModbusGateway", R"(Link="Line")"),
         "error: 'G': its link is the line on which 'S' is a slave"},
        {block("G", "ModbusGateway", ""), "error: 'G': it has no Link"},
    };

    for (const auto& [task, message] : cases) {
        const auto diagnostics = diagnose_modbus(
            R"(<serial name="Line" device="/dev/ttyUSB0"/> <tcp name="Remote" host="127.0.0.1"/>
                        <var name="Wide" type="REAL" at="D14999"/>)",
            task);
        EXPECT_EQ(diagnostics.all().size(), message.empty() ? 0U : 1U) << diagnostics.render();
        EXPECT_NE(diagnostics.render().find(message), std::string::npos) << diagnostics.render();
    }
}

} // namespace
} // namespace takt::test
