#include "host/allocations.hpp"
#include "host/free_port.hpp"
#include "host/temp_folder.hpp"
#include "served_plc.hpp"
#include "wire/hex.hpp"
#include "wire/peer.hpp"

#include <gtest/gtest.h>

#include <unistd.h>

namespace takt::test {
namespace {

using modbus::Framing;

constexpr const char* located_variables = R"(
    <var name="Lamp" type="BOOL" at="%QX1.2"/>
    <var name="Switch" type="BOOL" at="%IX0.3" initial="TRUE"/>
    <var name="Flow" type="INT" at="%IW2" initial="-2"/>
    <var name="Total" type="REAL" at="%MD1" initial="123456.0"/>)";

std::string serial_line(const std::string& device, const std::string& more = "") {
    return R"(<serial name="Line" device=")" + device + "\" " + more + "/>";
}

class ModbusServerBlock : public testing::Test {
protected:
    std::string server(const std::string& pins = "") const {
        return block("Scada", "ModbusServer", R"(Port="PORT" )" + pins, port);
    }

    std::uint16_t port = free_port();
};

TEST_F(ModbusServerBlock, ServesEitherMapFromTheFirstScan) {
    ServedPlc plc{located_variables, server()};
    TcpPeer client{port};
    EXPECT_EQ(client.ask("02 00 00 00 04"), "02 01 08");
    EXPECT_EQ(client.ask("04 00 02 00 01"), "04 02 FF FE");
    EXPECT_EQ(client.ask("05 00 0A FF 00"), "05 00 0A FF 00");
    EXPECT_EQ(client.ask("03 3A 98 00 01"), "83 02");
    plc.expect_soon({{"W0.10", "1"},
                     {"Lamp", "0"},
                     {"Scada.Clients", "1"},
                     {"Scada.Requests", "4"},
                     {"Scada.Exceptions", "1"}});

    plc.reload(located_variables, server(R"(Map="'OpenPLC'")"));
    plc.scan();
    EXPECT_EQ(client.ask("03 08 02 00 02"), "03 04 47 F1 20 00");
    client.ask("05 00 0A FF 00");
    plc.expect_soon({{"Lamp", "1"}});
}

TEST_F(ModbusServerBlock, TheModbusOptionNeedsNoBlockAndRefusesATakenPort) {
    const ServedPlc plc{located_variables, "<st>%QW3 := 7;</st>", {.option_port = port}};
    EXPECT_EQ(TcpPeer{port}.ask("03 00 03 00 01"), "03 02 00 07");
    EXPECT_THROW(ServedPlc("", "<st>D0 := 1;</st>", {.option_port = port}), std::runtime_error);
}

TEST_F(ModbusServerBlock, FollowsEnableWithNoGuardAndWaitsForATakenPort) {
    ServedPlc first{"", server(R"(Enable="NOT W0.00")")};
    first.expect_soon({{"Scada.Active", "1"}});
    TcpPeer client{port};
    client.ask("07");

    ServedPlc second{"", server()};
    second.expect_soon({{"Scada.Error", "1"}, {"Scada.ErrorCode", "73"}, {"Scada.ENO", "0"}});

    first.scan({{"W0.00", "1"}});
    first.expect({{"Scada.Active", "0"}});
    EXPECT_TRUE(client.is_closed_by_server());
    second.expect_soon({{"Scada.Active", "1"}, {"Scada.Error", "0"}});
}

TEST_F(ModbusServerBlock, ReadOnlyRefusesAllThatWouldChangeOrSilenceIt) {
    ServedPlc plc{"", server(R"(ReadOnly="TRUE")")};
    TcpPeer client{port};
    for (const std::string request :
         {"05 00 00 FF 00", "06 00 00 00 01", "0F 00 00 00 01 01 01", "10 00 00 00 01 02 00 01",
          "16 00 00 00 00 00 01", "17 00 00 00 01 00 00 00 01 02 00 01", "08 00 04 00 00"}) {
        const auto code = static_cast<std::uint8_t>(from_hex(request)[0] | 0x80);
        EXPECT_EQ(client.ask(request), to_hex(std::array{code}) + " 01");
    }
    EXPECT_EQ(client.ask("03 00 00 00 01"), "03 02 00 00");
    plc.scan();
    plc.expect({{"D0", "0"}, {"W0", "0"}});
}

TEST_F(ModbusServerBlock, LetsInOnlyThoseThatAreAllowedNow) {
    ServedPlc plc{R"(<var name="Who" type="STRING" initial="'127.0.1.0/24, 127.0.0.9'"/>)",
                  server(R"(Allow="Who")")};
    TcpPeer staying{port, "127.0.0.9"};
    TcpPeer leaving{port, "127.0.1.200"};
    EXPECT_EQ(leaving.ask("07"), "07 00");
    EXPECT_TRUE(TcpPeer(port, "127.0.0.10").is_closed_by_server());

    plc.scan({{"Who", "127.0.0.9"}});
    EXPECT_TRUE(leaving.is_closed_by_server());
    EXPECT_EQ(staying.ask("07"), "07 00");

    plc.scan({{"Who", "127.0.0.9, hmi"}});
    EXPECT_TRUE(staying.is_closed_by_server());
    plc.expect_soon({{"Scada.Active", "0"}, {"Scada.ErrorCode", "259"}});
}

TEST_F(ModbusServerBlock, KeepsToItsLimitsOnClientsAndIdleTime) {
    ServedPlc plc{R"(<var name="Patience" type="TIME"/>)",
                  server(R"(MaxClients="1" IdleTime="Patience")")};
    TcpPeer first{port};
    first.ask("07");
    TcpPeer second{port};
    EXPECT_TRUE(first.is_closed_by_server());
    EXPECT_EQ(second.ask("07"), "07 00");

    plc.scan({{"Patience", "20"}});
    EXPECT_TRUE(second.is_closed_by_server());
}

TEST_F(ModbusServerBlock, SpeaksRtuOverTcpAndRecordsItsFrames) {
    ServedPlc plc{"", server(R"(Mode="'rtu'")")};
    const TcpPeer client{port};
    const auto reply = framed(Framing::rtu, 1, "04 02 00 00");
    EXPECT_EQ(client.exchange("01 04 00 00 00 01 31 CA", reply), reply);

    const auto frames = plc.status().frames;
    ASSERT_EQ(frames.size(), 2U);
    EXPECT_EQ(frames[0].hex(), "01 04 00 00 00 01 31 CA");
    EXPECT_EQ(frames[1].meaning(), "unit 1: read input registers: 0");

    client.send("01 04 00 00 00 01 31 CB");
    EXPECT_TRUE(client.is_closed_by_server());
}

TEST_F(ModbusServerBlock, IsASlaveThatObeysBroadcastsAndSurvivesAReload) {
    const PtyPeer master;
    const auto slave = block("Slave", "ModbusServer", R"(Link="Line" Unit="5")");
    ServedPlc plc{serial_line(master.path()), slave};
    plc.expect_soon({{"Slave.Active", "1"}});

    master.send(framed(Framing::rtu, 0, "06 00 00 00 07"));
    master.send(framed(Framing::rtu, 6, "06 00 00 00 08"));
    plc.expect_soon({{"D0", "7"}});

    plc.reload(serial_line(master.path()), slave + "<st>D1 := 1;</st>");
    plc.scan();
    const auto reply = framed(Framing::rtu, 5, "08 00 0B 00 03");
    EXPECT_EQ(master.exchange(framed(Framing::rtu, 5, "08 00 0B 00 00"), reply), reply);
}

TEST_F(ModbusServerBlock, RefusesListenOnlyModeOnAPort) {
    const ServedPlc plc{"", server()};
    TcpPeer client{port};
    EXPECT_EQ(client.ask("08 00 04 00 00"), "88 01");
    EXPECT_EQ(client.ask("03 00 00 00 01"), "03 02 00 00");
}

TEST_F(ModbusServerBlock, ShowsListenOnlyModeOnALineUntilAStopAStartOrAReload) {
    const PtyPeer master;
    const auto slave = block("Slave", "ModbusServer", R"(Link="Line" Unit="5")");
    ServedPlc plc{serial_line(master.path()), slave};
    plc.expect_soon({{"Slave.Active", "1"}});

    const std::function<void()> remedies[] = {[&] { plc.stop(); }, [&] { plc.scan(); },
                                              [&] {
                                                  plc.reload(serial_line(master.path()),
                                                             slave + "<st>D1 := 1;</st>");
                                                  plc.scan();
                                              }};
    for (const auto& remedy : remedies) {
        master.send(framed(Framing::rtu, 5, "08 00 04 00 00"));
        ASSERT_TRUE(wait_until([&] { return plc.server_status("Slave").state == "listen-only"; }));

        remedy();
        EXPECT_EQ(plc.server_status("Slave").state, "listening");
        const auto echo = framed(Framing::rtu, 5, "08 00 00 12 34");
        EXPECT_EQ(master.exchange(echo, echo), echo);
    }
}

TEST_F(ModbusServerBlock, SaysThatItIsPausedWhileEnIsFalse) {
    ServedPlc plc{"", server(R"(EN="NOT W0.00")")};
    plc.expect_soon({{"Scada.Active", "1"}});
    plc.scan({{"W0.00", "1"}});
    EXPECT_EQ(plc.server_status("Scada").state, "paused");

    plc.scan({{"W0.00", "0"}});
    EXPECT_EQ(plc.server_status("Scada").state, "listening");
}

TEST_F(ModbusServerBlock, ActsAsOpenInASimulationAndAllocatesNothingInAScan) {
    ServedPlc plc{"", server(), {io::Mode::offline}};
    plc.expect({{"Scada.Active", "1"}, {"Scada.Clients", "0"}, {"Scada.ENO", "1"}});
    EXPECT_FALSE(TcpPeer::is_listening(port));

    const auto before = allocations_of_this_thread();
    plc.executor().scan_at(std::chrono::seconds{1});
    EXPECT_EQ(allocations_of_this_thread(), before);
}

class ModbusGatewayBlock : public testing::Test {
protected:
    std::string gateway(const std::string& pins = "") const {
        return block("Gate", "ModbusGateway", R"(Port="PORT" Link="Line" )" + pins, port);
    }

    void expect_on_line(std::uint8_t unit, std::string_view pdu) const {
        const auto frame = framed(Framing::rtu, unit, pdu);
        EXPECT_EQ(line.receive(from_hex(frame).size()), frame);
    }

    std::uint16_t port = free_port();
    PtyPeer line;
};

TEST_F(ModbusGatewayBlock, PassesRequestsOnInTurnWithThePolls) {
    ServedPlc plc{serial_line(line.path(), R"(timeout="60s")"),
                  gateway() + block("Poll", "ModbusRead",
                                    R"(Link="Line" Unit="2" Function="3" Address="9" Count="1"
                                       Data="D0" Interval="T#1h")")};
    expect_on_line(2, "03 00 09 00 01");

    const TcpPeer client{port};
    client.send(framed(Framing::tcp, 7, "04 01 2C 00 03", 1) + " " +
                framed(Framing::tcp, 0, "06 00 01 00 02", 2) + " " +
                framed(Framing::tcp, 7, "41 01", 3));
    line.send(framed(Framing::rtu, 2, "03 02 00 2A"));
    expect_on_line(7, "04 01 2C 00 03");
    line.send(framed(Framing::rtu, 7, "84 02"));
    expect_on_line(0, "06 00 01 00 02");
    expect_on_line(7, "41 01");
    line.send(framed(Framing::rtu, 7, "41 05 06"));

    EXPECT_EQ(client.receive(19),
              framed(Framing::tcp, 7, "84 02", 1) + " " + framed(Framing::tcp, 7, "41 05 06", 3));
    plc.expect_soon({{"D0", "42"}});
}

TEST_F(ModbusGatewayBlock, ClientsThatComeAndGoCannotLengthenTheQueue) {
    const ServedPlc plc{serial_line(line.path(), R"(timeout="60s")"), gateway(R"(MaxClients="1")")};
    const TcpPeer first{port};
    first.send(framed(Framing::tcp, 7, "07"));
    expect_on_line(7, "07");

    EXPECT_EQ(TcpPeer{port}.ask("07", 7), "87 06");
}

TEST_F(ModbusGatewayBlock, SendsNoQueuedWriteOnceThePlcHasStopped) {
    ServedPlc plc{serial_line(line.path(), R"(timeout="60s")"), gateway()};
    const TcpPeer first{port};
    first.send(framed(Framing::tcp, 7, "07"));
    expect_on_line(7, "07");

    const TcpPeer second{port};
    second.send(framed(Framing::tcp, 7, "05 00 01 FF 00"));
    plc.expect_soon("Gate.Requests=2");
    plc.stop();
    line.send(framed(Framing::rtu, 7, "07 00"));

    EXPECT_EQ(second.receive(9), framed(Framing::tcp, 7, "85 04"));
    EXPECT_EQ(plc.link_counter("requests"), 1U);
}

TEST_F(ModbusGatewayBlock, DoesNotLetAClientSilenceADevice) {
    const ServedPlc plc{serial_line(line.path()), gateway()};
    EXPECT_EQ(TcpPeer{port}.ask("08 00 04 00 00", 7), "88 01");
}

TEST_F(ModbusGatewayBlock, LeavesItsLineToASlaveAfterAReload) {
    const auto declarations = serial_line(line.path(), R"(timeout="20ms" retries="0")");
    ServedPlc plc{declarations, gateway()};
    EXPECT_EQ(TcpPeer{port}.ask("07", 7), "87 0B");

    plc.reload(declarations, block("Slave", "ModbusServer", R"(Link="Line" Unit="5")"));
    plc.expect_soon({{"Slave.Active", "1"}});
}

TEST_F(ModbusGatewayBlock, AnswersForADeviceThatIsSilentOrCannotBeReached) {
    // By a link, since the number of a closed pseudo-terminal soon goes to another test.
    const TempFolder folder;
    const auto device = folder / "ttyUSB0";
    ASSERT_EQ(::symlink(line.path().c_str(), device.c_str()), 0);

    ServedPlc plc{serial_line(device, R"(timeout="20ms" retries="0")"),
                  gateway(R"(ReadOnly="TRUE")")};
    TcpPeer client{port};
    EXPECT_EQ(client.ask("03 00 00 00 01", 7), "83 0B");
    EXPECT_EQ(client.ask("03 00 00 00 01", 0), "83 0A");
    EXPECT_EQ(client.ask("03 00 00 00", 7), "83 03");
    EXPECT_EQ(client.ask("06 00 00 00 01", 7), "86 01");

    ::unlink(device.c_str());
    line.close();
    EXPECT_TRUE(wait_until([&] { return client.ask("03 00 00 00 01", 8) == "83 0A"; }));

    plc.executor().stop();
    EXPECT_EQ(client.ask("03 00 00 00 01", 7), "83 04");
}

} // namespace
} // namespace takt::test
