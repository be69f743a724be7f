// `takt run` as a user starts it, against clients that others wrote.

#include "host/child_process.hpp"
#include "host/free_port.hpp"
#include "wire/null_modem.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <modbus.h>

namespace takt::test {
namespace {

constexpr int peer_unit = 5;

constexpr const char* peers_project = R"(
<project name="peers">
  <serial name="Line" baud="115200" parity="none" mode="{}" device="{}"/>
  <var name="Flip" type="DWORD" at="D200"/>
  <var name="Switch" type="BOOL" at="%IX0.1" initial="TRUE"/>
  <var name="Flow" type="INT" at="%IW1" initial="321"/>

  <task name="Main" interval="1ms" watchdog="100s">
    <block name="Hmi" type="ModTcpServer" Execute="W100.00" LocalTcpPortNo="{}"/>
    <block name="Scada" type="ModbusServer" Port="{}"/>
    <block name="Tunnel" type="ModbusServer" Mode="'rtu'" Port="{}"/>
    <block name="Slave" type="ModbusServer" Link="Line" Unit="5"/>
    <st>
      W100.00 := TRUE;
      Flip := NOT Flip;
      IF D300 &lt;&gt; D399 THEN D400 := 1; END_IF;
    </st>
  </task>
</project>)";

/// A libmodbus client.
class PeerLibrary {
public:
    explicit PeerLibrary(modbus_t* context) : context_{context, modbus_free} {
        modbus_set_slave(context, peer_unit);
        modbus_set_response_timeout(context, 30, 0);
        modbus_set_byte_timeout(context, 30, 0);
        EXPECT_EQ(modbus_connect(context), 0) << modbus_strerror(errno);
    }

    ~PeerLibrary() { modbus_close(context_.get()); }
    operator modbus_t*() const { return context_.get(); }

private:
    std::unique_ptr<modbus_t, decltype(&modbus_free)> context_;
};

class IndependentPeers : public testing::Test {
protected:
    void start(const std::string& line_mode = "rtu") {
        const auto project =
            folder.write("peers.xml", fmt::format(peers_project, line_mode, cable.left(), cp2e_port,
                                                  port, tunnel_port));
        plc.emplace(Arguments{takt_program(), "run", project, "--listen", "127.0.0.1"});
        for (const auto* message :
             {"Hmi: listening", "Scada: listening", "Tunnel: listening", "Slave: serving"}) {
            ASSERT_TRUE(plc->wait_for(message)) << plc->errors();
        }
    }

    void TearDown() override { EXPECT_EQ(plc->stop(), 0) << plc->errors(); }

    modbus_t* on_line() const { return modbus_new_rtu(cable.right().c_str(), 115200, 'N', 8, 1); }

    static void expect_cp2e_functions(modbus_t* client) {
        const std::array<std::uint16_t, 3> written{0xAB12, 0x5678, 0x9713};
        std::array<std::uint16_t, 4> registers{};
        EXPECT_EQ(modbus_write_registers(client, 1000, 3, written.data()), 3);
        EXPECT_EQ(modbus_write_register(client, 1003, 9), 1);
        EXPECT_EQ(modbus_read_registers(client, 1000, 4, registers.data()), 4);
        EXPECT_EQ(registers, (std::array<std::uint16_t, 4>{0xAB12, 0x5678, 0x9713, 9}));

        const std::array<std::uint8_t, 3> coils{1, 0, 1};
        std::array<std::uint8_t, 3> read{};
        EXPECT_EQ(modbus_write_bits(client, 15, 3, coils.data()), 3);
        EXPECT_EQ(modbus_read_bits(client, 15, 3, read.data()), 3);
        EXPECT_EQ(read, coils);

        EXPECT_EQ(modbus_read_registers(client, 14999, 2, registers.data()), -1);
        EXPECT_EQ(errno, EMBXILADD);
    }

    static void expect_other_functions(modbus_t* client) {
        std::array<std::uint8_t, 16> bytes{};
        std::array<std::uint16_t, 2> registers{};
        EXPECT_EQ(modbus_write_bit(client, 40, 1), 1);
        EXPECT_EQ(modbus_read_input_bits(client, 1, 1, bytes.data()), 1);
        EXPECT_EQ(bytes[0], 1);
        EXPECT_EQ(modbus_read_input_registers(client, 1, 1, registers.data()), 1);
        EXPECT_EQ(registers[0], 321);

        const std::uint16_t value = 4;
        EXPECT_EQ(modbus_mask_write_register(client, 1000, 0x00FF, 0x1200), 1);
        EXPECT_EQ(
            modbus_write_and_read_registers(client, 1001, 1, &value, 1000, 2, registers.data()), 2);
        EXPECT_EQ(registers, (std::array<std::uint16_t, 2>{0x1212, 4}));

        EXPECT_EQ(modbus_report_slave_id(client, bytes.size(), bytes.data()), 6);
        EXPECT_EQ(bytes[1], 0xFF);
    }

    TempFolder folder;
    NullModem cable;
    std::uint16_t cp2e_port = free_port();
    std::uint16_t port = free_port();
    std::uint16_t tunnel_port = free_port();
    std::optional<ChildProcess> plc;
};

TEST_F(IndependentPeers, LibmodbusUsesEveryServer) {
    start();
    const PeerLibrary hmi{modbus_new_tcp("127.0.0.1", cp2e_port)};
    expect_cp2e_functions(hmi);
    EXPECT_EQ(modbus_write_bit(hmi, 0, 1), -1);
    EXPECT_EQ(errno, EMBXILFUN);

    for (auto* context : {modbus_new_tcp("127.0.0.1", port), on_line()}) {
        const PeerLibrary client{context};
        expect_cp2e_functions(client);
        expect_other_functions(client);
    }
}

TEST_F(IndependentPeers, NeitherLibmodbusNorTheProgramSeesAValueHalfWritten) {
    start();
    const PeerLibrary client{modbus_new_tcp("127.0.0.1", port)};
    std::array<std::uint16_t, 100> registers{};
    std::uint16_t last = 0;
    for (std::uint16_t round = 0, flips = 0; flips < 100; ++round) {
        registers.fill(round);
        ASSERT_EQ(modbus_write_registers(client, 300, 100, registers.data()), 100);
        ASSERT_EQ(modbus_read_registers(client, 200, 2, registers.data()), 2);
        ASSERT_EQ(registers[0], registers[1]);
        if (std::exchange(last, registers[0]) != registers[0]) {
            ++flips;
        }
    }

    ASSERT_EQ(modbus_read_registers(client, 400, 1, registers.data()), 1);
    EXPECT_EQ(registers[0], 0);
}

TEST_F(IndependentPeers, MbpollWritesOverTcpAndReadsOverRtu) {
    start();
    const auto written = run({"mbpoll", "-1", "-o", "10", "-p", std::to_string(cp2e_port), "-0",
                              "-r", "102", "-t", "4:float", "127.0.0.1", "72.5"});
    EXPECT_EQ(written.status, 0) << written.errors;

    const auto read = run({"mbpoll", "-1", "-o", "10", "-m", "rtu", "-b", "115200", "-P", "none",
                           "-a", "5", "-r", "103", "-t", "4:float", cable.right()});
    EXPECT_NE(read.output.find("72.5"), std::string::npos) << read.output << read.errors;
}

TEST_F(IndependentPeers, PymodbusRunsTheDiagnosticsInAsciiTcpAndRtuOverTcp) {
    start("ascii");
    const std::pair<std::string, std::string> ways[] = {{"ascii", cable.right()},
                                                        {"tcp", std::to_string(port)},
                                                        {"rtu", std::to_string(tunnel_port)}};

    const std::string answers = "registers [1, 2, 65535]\n"
                                "exception 2\n"
                                "status 5\n"
                                "echo 4660\n"
                                "messages 7\n"
                                "exceptions 1\n"
                                "events 7\n"
                                "log 7 10 8040804080408040804080418040804080408000\n";

    for (const auto& [framing, place] : ways) {
        const auto result =
            run({"/usr/bin/python3", TAKT_TEST_DIR "/pymodbus_client.py", framing, place});
        EXPECT_EQ(result.output, answers + (framing != "rtu" ? "vendor takt\n" : ""))
            << framing << '\n'
            << result.errors;
    }
}

} // namespace
} // namespace takt::test
