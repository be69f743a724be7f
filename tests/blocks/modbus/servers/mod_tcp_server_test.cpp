#include "host/allocations.hpp"
#include "host/free_port.hpp"
#include "served_plc.hpp"
#include "wire/hex.hpp"
#include "wire/peer.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <deque>

namespace takt::test {
namespace {

using namespace std::chrono_literals;

/// S1 is opened by W100.01, and takes its socket from D101 and its port from D111; and so on.
std::string cp2e_servers(int count) {
    std::string blocks;
    for (int i = 1; i <= count; ++i) {
        blocks += fmt::format(R"(<block name="S{0}" type="ModTcpServer" EN="NOT W101.0{0}"
                                        Execute="W100.0{0}" TcpSocketNo="D10{0}"
                                        LocalTcpPortNo="D11{0}"/>)",
                              i);
    }
    return blocks;
}

Values rising(int server, int socket, int port) {
    const auto n = std::to_string(server);
    return {{"W100.0" + n, "1"},
            {"D10" + n, std::to_string(socket)},
            {"D11" + n, std::to_string(port)}};
}

const std::string guard_code = std::to_string(0x2211);

class ModTcpServerInSim : public testing::Test {
protected:
    ServedPlc plc{"", cp2e_servers(2), {io::Mode::offline}};
};

TEST_F(ModTcpServerInSim, GuardsAClosedPortFor120SecondsFromEverySlot) {
    plc.scan(rising(1, 1, 502));
    plc.expect({{"S1.ENO", "1"}, {"S1.Established", "0"}, {"D16004", "1"}, {"A567", "32768"}});

    plc.scan({{"W100.01", "0"}});
    plc.expect({{"S1.ENO", "0"}, {"S1.TCP_Error", "0"}, {"D16004", "10"}, {"A567", "0"}});

    plc.scan(rising(1, 1, 502), 60s);
    plc.expect({{"S1.ENO", "0"}, {"S1.TCP_Error", "1"}, {"S1.TcpErrorCode", guard_code}});

    plc.scan({{"W100.01", "0"}});
    plc.scan(rising(2, 2, 502), 59'980ms);
    plc.expect({{"S2.ENO", "0"}, {"S2.TcpErrorCode", guard_code}, {"D16004", "10"}});

    // The refusals have not extended it, and a level that was refused opens nothing.
    plc.scan(rising(1, 1, 502));
    plc.expect({{"S1.ENO", "1"}, {"S1.TCP_Error", "0"}, {"S2.ENO", "0"}, {"D16004", "1"}});
}

TEST_F(ModTcpServerInSim, OtherPortsAreFreeDuringTheGuard) {
    plc.scan(rising(1, 3, 502));
    plc.scan({{"W100.01", "0"}});
    plc.scan(rising(1, 3, 503));
    plc.expect({{"S1.ENO", "1"}, {"D16006", "1"}, {"A569", "32768"}, {"D16004", "0"}});

    plc.scan({{"W100.01", "0"}});
    plc.scan({}, 120s);
    plc.expect({{"D16006", "0"}});
}

TEST_F(ModTcpServerInSim, AnInputOutOfRangeOpensNothingAndStartsNoGuard) {
    for (const auto& [socket, port] : {std::pair{0, 502}, {4, 502}, {1, 0}}) {
        plc.scan(rising(1, socket, port));
        plc.expect({{"S1.ENO", "0"}, {"S1.TCP_Error", "0"}, {"D16004", "0"}});
        plc.scan({{"W100.01", "0"}});
    }
    plc.scan(rising(1, 1, 502));
    plc.expect({{"S1.ENO", "1"}});
}

TEST_F(ModTcpServerInSim, ASlotServesOneInstance) {
    plc.scan(rising(1, 1, 502));
    plc.scan(rising(2, 1, 503));
    plc.expect({{"S2.ENO", "0"}, {"S2.TcpErrorCode", std::to_string(0x220F)}});

    plc.scan({{"W100.02", "0"}});
    plc.expect({{"S1.ENO", "1"}, {"D16004", "1"}});
}

TEST_F(ModTcpServerInSim, ARestartAfterAFaultIsAPowerUpWithNoGuard) {
    plc.scan(rising(1, 1, 502));
    plc.restart();
    plc.scan();
    plc.scan(rising(1, 1, 502));
    plc.expect({{"S1.ENO", "1"}, {"S1.TCP_Error", "0"}});
}

TEST(ModTcpServerFirstCall, ExecuteAlreadyTrueIsNoEdge) {
    for (const std::string pins :
         {R"(Execute="NOT W0.01")", R"x(EN="W0.00" Execute="W0.00 AND NOT W0.01")x"}) {
        ServedPlc plc{"", block("Hmi", "ModTcpServer", pins), {io::Mode::offline}};
        plc.scan({{"W0.00", "1"}});
        plc.scan();
        plc.expect({{"Hmi.ENO", "0"}, {"Hmi.TCP_Error", "0"}});

        plc.scan({{"W0.01", "1"}});
        plc.scan({{"W0.01", "0"}});
        plc.expect({{"Hmi.ENO", "1"}});
    }
}

class ModTcpServerOnAPort : public testing::Test {
protected:
    ModTcpServerOnAPort() {
        plc.scan(rising(1, 1, port));
        plc.expect_soon({{"S1.ENO", "1"}});
    }

    std::uint16_t port = free_port();
    ServedPlc plc{"", cp2e_servers(3)};
};

TEST_F(ModTcpServerOnAPort, AnswersTheManualsExamples) {
    plc.scan({{"W1", "16#4C00"},
              {"W2", "16#00D3"},
              {"D1000", "16#AB12"},
              {"D1001", "16#5678"},
              {"D1002", "16#9713"}});

    TcpPeer client{port};
    for (const auto& row : worked_examples()) {
        if (row.device == "cp2e") {
            EXPECT_EQ(client.ask(row.request), row.reply) << row.meaning;
        }
    }
    plc.scan();
    plc.expect({{"S1.RecvCounter", "5"},
                {"D2000", std::to_string(0x3AC5)},
                {"W1", std::to_string(0x4CA2)},
                {"D1000", std::to_string(0x3AC5)},
                {"D1001", std::to_string(0x9713)}});
}

TEST_F(ModTcpServerOnAPort, HasFiveFunctionsAndTheLimitsOfACp2eForEveryUnit) {
    const std::pair<std::string, std::string> exchanges[] = {
        {"02 00 00 00 01", "82 01"},
        {"04 00 00 00 00", "84 01"},
        {"05 00 00 FF 00", "85 01"},
        {"08 00 00 00 00", "88 01"},
        {"16 00 00 00 00 00 00", "96 01"},
        {"2B 0E 01 00", "AB 01"},
        {"01 00 30 07 D0", "01 FA" + repeated(194) + " 02" + repeated(55)}, // Execute is W100.01.
        {"01 00 31 07 D0", "81 02"},
        {"01 FF 00 07 D1", "81 03"},
        {"03 3A 1B 00 7D", "03 FA" + repeated(250)},
        {"03 3A 1C 00 7D", "83 02"},
        {"03 3A 98 00 7E", "83 03"},
        {"06 3A 97 00 00", "06 3A 97 00 00"},
        {"06 3A 98 00 01", "86 02"},
        {"0F 07 FF 00 02 01 03", "8F 02"},
        {"10 3A 97 00 02 04 00 01 00 01", "90 02"},
        {"10 3A 97 00 02 02 00 01", "90 03"},
    };

    TcpPeer client{port};
    for (const int unit : {0, 1, 255}) {
        for (const auto& [request, reply] : exchanges) {
            EXPECT_EQ(client.ask(request, static_cast<std::uint8_t>(unit)), reply) << request;
        }
    }
    plc.scan();
    plc.expect({{"S1.RecvCounter", "51"}, {"D14999", "0"}, {"W127", "0"}, {"S1.TCP_Error", "0"}});
}

TEST_F(ModTcpServerOnAPort, ShowsItsClientAndKeepsAnErrorUntilTheNextRequest) {
    TcpPeer first{port, "127.1.2.3"};
    plc.expect_soon({{"S1.Established", "1"}});
    plc.expect({{"S1.ClientIPAddr1", "127"},
                {"S1.ClientIPAddr2", "1"},
                {"S1.ClientIPAddr3", "2"},
                {"S1.ClientIPAddr4", "3"},
                {"S1.ClientTcpPortNo", std::to_string(first.local_port())},
                {"D16004", "4"}});
    EXPECT_EQ(plc.server_status("S1").clients,
              std::vector{"127.1.2.3:" + std::to_string(first.local_port())});

    first.abort();
    plc.expect_soon({{"S1.TcpErrorCode", std::to_string(0x4B)}});
    plc.expect({{"S1.TCP_Error", "1"}, {"S1.Established", "0"}, {"S1.ENO", "1"}, {"D16004", "1"}});

    TcpPeer second{port};
    plc.expect_soon({{"S1.Established", "1"}, {"S1.TCP_Error", "1"}});
    second.ask("09");
    plc.expect_soon({{"S1.TCP_Error", "0"}, {"S1.TcpErrorCode", "0"}});
}

TEST_F(ModTcpServerOnAPort, ThreeSlotsShareAPortAndAFourthClientIsTurnedAway) {
    plc.scan(rising(2, 2, port));
    plc.scan(rising(3, 3, port));
    plc.expect_soon({{"S2.ENO", "1"}, {"S3.ENO", "1"}});

    std::deque<TcpPeer> clients;
    for (int i = 0; i < 3; ++i) {
        EXPECT_EQ(clients.emplace_back(port).ask("09"), "89 01");
    }
    EXPECT_TRUE(TcpPeer{port}.is_closed_by_server());

    plc.scan({{"W100.01", "0"}});
    EXPECT_TRUE(clients[0].is_closed_by_server());
    clients[1].close();
    EXPECT_EQ(TcpPeer{port}.ask("09"), "89 01");
    EXPECT_EQ(clients[2].ask("09"), "89 01");
    plc.expect_soon({{"S1.RecvCounter", "1"}, {"S2.RecvCounter", "2"}, {"S3.RecvCounter", "2"}});
}

TEST_F(ModTcpServerOnAPort, ClosesOnAFallingEdgeAndReopensAfterTheGuard) {
    TcpPeer{port}.ask("09");
    plc.scan({{"W100.01", "0"}});
    plc.expect({{"A567", "8"}});

    plc.scan({}, 20s);
    EXPECT_EQ(plc.server_status("S1").state, "guard");
    EXPECT_EQ(plc.server_status("S1").guard, 100s);
    plc.expect_soon({{"A567", "0"}});
    EXPECT_TRUE(wait_until([&] { return !TcpPeer::is_listening(port); }));

    plc.scan(rising(1, 1, port), 100s);
    plc.expect({{"A567", "1"}});
    EXPECT_EQ(TcpPeer{port}.ask("09"), "89 01");
}

TEST_F(ModTcpServerOnAPort, AnswersNothingAndHoldsItsOutputsWhileEnIsFalse) {
    TcpPeer client{port};
    plc.expect_soon({{"S1.Established", "1"}});
    plc.scan({{"W101.01", "1"}});

    const auto frames = plc.status().frames.size();
    client.send(framed(modbus::Framing::tcp, 1, "06 00 00 00 07", 99));
    ASSERT_TRUE(wait_until([&] { return plc.status().frames.size() > frames; }));
    plc.scan();
    plc.expect({{"S1.Established", "1"}, {"S1.RecvCounter", "0"}, {"D0", "0"}});
    EXPECT_EQ(plc.server_status("S1").state, "paused");

    plc.scan({{"W101.01", "0"}});
    EXPECT_EQ(client.ask("03 00 00 00 01"), "03 02 00 00");
}

TEST_F(ModTcpServerOnAPort, AnswersNothingWhileAnInputIsOutOfRange) {
    TcpPeer client{port};
    for (const Values& bad_input : {Values{"D101=4"}, Values{"D111=0"}}) {
        plc.scan(bad_input);
        EXPECT_EQ(plc.server_status("S1").state, "paused");
        EXPECT_EQ(plc.server_status("S1").error, "16#0103: an input is out of range");

        const auto frames = plc.status().frames.size();
        client.send(framed(modbus::Framing::tcp, 1, "06 00 00 00 07", 99));
        ASSERT_TRUE(wait_until([&] { return plc.status().frames.size() > frames; }));
        plc.scan();
        plc.expect({{"S1.ENO", "0"}, {"D0", "0"}});

        plc.scan(rising(1, 1, port));
        EXPECT_EQ(client.ask("03 00 00 00 01"), "03 02 00 00");
    }
}

TEST_F(ModTcpServerOnAPort, ReportsAPortThatIsTakenAndAnAddressThatCannotBeBound) {
    for (const auto& [address, code] : {std::pair{"127.0.0.1", 0x0049}, {"no address", 0x0105}}) {
        ServedPlc other{"", cp2e_servers(1), {.listen = address}};
        other.scan(rising(1, 1, port));
        other.expect_soon({{"S1.TCP_Error", "1"}, {"S1.TcpErrorCode", std::to_string(code)}});

        other.scan({{"W100.01", "0"}});
        other.expect({{"S1.ENO", "0"}, {"D16004", "0"}});
    }
}

TEST_F(ModTcpServerOnAPort, KeepsItsClientThroughStopAndAReloadAndClosesWhenItIsRemoved) {
    TcpPeer client{port};
    EXPECT_EQ(client.ask("06 00 00 00 07"), "06 00 00 00 07");
    plc.executor().stop();
    plc.expect({{"D0", "7"}});
    EXPECT_EQ(client.ask("03 00 00 00 01"), "83 04");

    plc.executor().start();
    plc.reload("", cp2e_servers(1) + "<st>D1 := 8;</st>");
    plc.scan();
    EXPECT_EQ(client.ask("03 00 00 00 02"), "03 04 00 07 00 08");

    plc.reload("",
               block("Other", "ModTcpServer", R"(Execute="W0.00" LocalTcpPortNo="PORT")", port));
    plc.scan();
    EXPECT_TRUE(client.is_closed_by_server());
    plc.scan({{"W0.00", "1"}});
    plc.expect_soon({{"Other.ENO", "1"}});
}

TEST(ModTcpServerKeepAlive, FreesTheSlotOfAClientThatHasVanished) {
    const auto port = free_port();
    ServedPlc plc{"", block("Hmi", "ModTcpServer",
                            R"(Execute="W0.00" LocalTcpPortNo="PORT" KeepAlive="T#2s")", port)};
    plc.scan({{"W0.00", "1"}});

    const TcpPeer vanished{port};
    vanished.vanish();
    plc.expect_soon({{"Hmi.TcpErrorCode", std::to_string(0x53)}, {"Hmi.Established", "0"}});
    EXPECT_EQ(TcpPeer{port}.ask("09"), "89 01");
}

TEST_F(ModTcpServerOnAPort, AScanAllocatesNothing) {
    TcpPeer{port}.ask("06 00 00 00 07");

    const auto before = allocations_of_this_thread();
    plc.executor().scan_at(1s);
    plc.executor().stop();
    EXPECT_EQ(allocations_of_this_thread(), before);
}

} // namespace
} // namespace takt::test
