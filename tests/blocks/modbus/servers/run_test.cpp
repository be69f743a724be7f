// What the servers of a real process say in its log, and how they fare under its limits.

#include "host/child_process.hpp"
#include "host/free_port.hpp"
#include "served_plc.hpp"
#include "wire/peer.hpp"

#include <gtest/gtest.h>

#include <deque>

namespace takt::test {
namespace {

class ServersOfARun : public testing::Test {
protected:
    /// `prelude` is a command of the shell that then becomes takt.
    Arguments command(const std::string& task, const std::string& prelude = "true") const {
        const auto project = folder.write("p.xml", project_text("", task));
        return {"sh",    "-c",           prelude + R"( && exec "$@")",
                "sh",    takt_program(), "run",
                project, "--listen",     "127.0.0.1"};
    }

    static bool says_once(const std::string& log, std::string_view text) {
        return log.find(text) != std::string::npos && log.find(text) == log.rfind(text);
    }

    TempFolder folder;
    std::uint16_t port = free_port();
    std::string server = block("Scada", "ModbusServer", R"(Port="PORT")", port);
};

TEST_F(ServersOfARun, SayOnceThatTheirPortIsTaken) {
    ChildProcess plc{command(
        server + block("Hmi", "ModTcpServer", R"(Execute="W0.00" LocalTcpPortNo="PORT")", port) +
        R"(<st>
             IF W0.00 AND Hmi.TCP_Error THEN D0 := D0 + 1; END_IF;
             W0.00 := Scada.Active AND D0 &lt; 3 AND NOT (W0.00 AND Hmi.TCP_Error);
           </st>)")};
    TcpPeer client{port};
    ASSERT_TRUE(wait_until([&] { return client.ask("03 00 00 00 01") == "03 02 00 03"; }));
    EXPECT_TRUE(says_once(plc.errors(), "the port is taken")) << plc.errors();

    auto rival = command("<st>D0 := 1;</st>");
    rival.insert(rival.end(), {"--modbus", std::to_string(port)});
    const auto refused = run(rival);
    EXPECT_EQ(refused.status, 1);
    EXPECT_TRUE(says_once(refused.errors, "cannot listen")) << refused.errors;
}

TEST_F(ServersOfARun, RaiseTheLimitOnOpenFilesOrElseKeepWithinIt) {
    for (const bool may_raise : {true, false}) {
        ChildProcess plc{command(server, may_raise ? "ulimit -Sn 80" : "ulimit -n 80")};
        std::deque<TcpPeer> clients;
        for (int i = 0; i < 100; ++i) {
            ASSERT_EQ(clients.emplace_back(port).ask("07"), "07 00") << plc.errors();
        }
        EXPECT_EQ(clients.front().ask("07"), may_raise ? "07 00" : "");
        EXPECT_EQ(says_once(plc.errors(), "room for 40 clients, not 256"), !may_raise);
    }
}

} // namespace
} // namespace takt::test
