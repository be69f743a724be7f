// ModbusRead, ModbusWrite and ModbusRequest in a compiled program, over real links.
#include "host/temp_folder.hpp"
#include "tcp_device.hpp"
#include "wire/modbus_rig.hpp"

#include "host/free_port.hpp"
#include "wire/hex.hpp"
#include "wire/peer.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/file.h>
#include <unistd.h>

namespace takt::test {
namespace {

constexpr auto lamp_variable = "<var name='Lamp' type='BOOL' initial='TRUE'/>";
constexpr auto lamp_block = "<block name='Out' type='ModbusWrite' Link='Field' Function='5' "
                            "Address='3' Data='Lamp' Interval='T#5ms'/>";
constexpr auto lamp_on = "05 00 03 FF 00";
constexpr auto lamp_off = "05 00 03 00 00";

TEST(ModbusRead, FillsEveryKindOfDataInEveryOrder) {
    struct Case {
        std::string type;
        std::string pins;
        std::string registers;
        std::string expected;
    };
    const std::vector<Case> cases{
        {"REAL", "", "47 F1 20 00", "=123456"},
        {"REAL", "Order=\"'CDAB'\"", "20 00 47 F1", "=123456"},
        {"REAL", "Order=\"'BADC'\"", "F1 47 00 20", "=123456"},
        {"REAL", "Order=\"'dcba'\"", "00 20 F1 47", "=123456"},
        {"LINT", "Order=\"'CDAB'\"", "00 01 00 00 00 01 00 00", "=4294967297"},
        {"INT", "", "FF FE", "=-2"},
        {"ARRAY[1..3] OF DINT", "Count='4'", "00 00 00 01 00 01 00 00 00 09 00 09", "[2]=65536"},
        {"ARRAY[1..3] OF BYTE", "", "01 02 03 04", "[3]=3"},
        {"ARRAY[0..19] OF BOOL", "", "00 00 00 08", "[19]=1"},
        {"STRING[5]", "", "48 65 6C 6C 6F 21", "=Hello"},
    };

    TcpDevice device;
    std::string variables = device.link();
    std::string blocks;
    std::string expected;
    for (std::size_t i = 0; i < cases.size(); ++i) {
        const auto name = "V" + std::to_string(i);
        device.put(holding_registers, static_cast<std::uint16_t>(i * 10), cases[i].registers);
        variables.append("<var name='")
            .append(name)
            .append("' type='")
            .append(cases[i].type)
            .append("'/>");
        blocks.append("<block name='Read")
            .append(name)
            .append("' type='ModbusRead' Link='Field' Address='")
            .append(std::to_string(i * 10))
            .append("' Data='")
            .append(name)
            .append("' ")
            .append(cases[i].pins)
            .append("/>");
        expected.append(name).append(cases[i].expected).append(" ");
    }

    ModbusRig plant{variables, blocks};
    EXPECT_EQ(plant.await(expected + "V6[3]=0"), "");
    EXPECT_EQ(device.connections(), 1U);
    EXPECT_EQ(plant.allocations_in_scans(), 0U);
}

TEST(ModbusRead, FillsConsecutiveAddressesAndNoMore) {
    TcpDevice device;
    device.put(holding_registers, 0, "00 01 00 02 00 03");
    device.put(coils, 0, "FD");
    ModbusRig plant{device.link(), R"(
        <block name="Words" type="ModbusRead" Link="Field" Count="2" Data="D100"/>
        <block name="Bits" type="ModbusRead" Link="Field" Function="1" Count="3" Data="W1.15"/>)"};

    EXPECT_EQ(plant.await("D100=1 D101=2 D102=0 W1=32768 W2=2"), "");
}

TEST(ModbusRead, HoldsOrZeroesItsDataOnFailureAndSaysWhy) {
    TcpDevice device;
    device.put(holding_registers, 0, "00 07");
    ModbusRig plant{device.link(), R"(
        <block name="A" type="ModbusRead" Link="Field" Data="D0" Interval="T#5ms"/>
        <block name="B" type="ModbusRead" Link="Field" Data="D1" Interval="T#5ms" ZeroOnError="TRUE"/>)"};
    EXPECT_EQ(plant.await("D0=7 D1=7 A.Valid=1 A.Error=0"), "");

    device.refuse_all(modbus::Exception::server_device_failure);
    EXPECT_EQ(plant.await("D0=7 D1=0 A.Valid=0 A.Error=1 A.ErrorCode=4"), "");

    device.refuse_all(modbus::Exception::none);
    device.hang_up();
    EXPECT_EQ(plant.await("D1=7 A.Valid=1 A.ErrorCode=0"), "");
    EXPECT_EQ(device.connections(), 2U);
}

TEST(ModbusRead, RefusesInputsThatTurnOutImpossibleAndRecovers) {
    TcpDevice device;
    ModbusRig plant{
        device.link() +
            "<var name='N' type='INT' initial='3'/><var name='Two' type='ARRAY[1..2] OF INT'/>",
        "<block name='R' type='ModbusRead' Link='Field' Count='N' Data='Two'/>"};
    EXPECT_EQ(plant.await("R.ErrorCode=259 R.ErrorCount=1"), "");

    plant.set("N=2");
    EXPECT_EQ(plant.await("R.Valid=1"), "");
    EXPECT_EQ(device.requests().front(), "03 00 00 00 02");
}

TEST(ModbusWrite, SendsOneRequestForEachRisingExecuteAndIsDoneForOneScan) {
    TcpDevice device;
    ModbusRig plant{device.link() + "<var name='Dones' type='INT'/>", R"(
        <block name="Put" type="ModbusWrite" Link="Field" Function="6" Data="D0" Execute="W0.00"/>
        <block name="Clock" type="ModbusRead" Link="Field" Data="D9" Interval="T#50ms"/>
        <st>IF Put.Done THEN Dones := Dones + 1; END_IF;</st>)"};

    plant.set("D0=5 W0.00=1");
    plant.scan();
    plant.set("D0=6");
    EXPECT_EQ(plant.get("Put.Busy"), "1");
    EXPECT_EQ(plant.await("Dones=1 Put.Busy=0"), "");

    ASSERT_TRUE(plant.await_successes("Clock", 4));
    EXPECT_EQ(plant.get("Dones"), "1");
    EXPECT_EQ(device.writes(), Requests{"06 00 00 00 05"});
}

TEST(ModbusWrite, WritesAChangeWithoutWaitingForItsIntervalAndOnlyFromAFinishedScan) {
    TcpDevice device;
    ModbusRig plant{device.link() + "<var name='X' type='REAL'/><var name='Final' type='REAL'/>",
                    R"(
        <st>X := -1.0;</st>
        <block name="Put" type="ModbusWrite" Link="Field" Data="X" Interval="T#1h"/>
        <st>X := Final;</st>)"};
    ASSERT_TRUE(plant.await_successes("Put", 1));

    plant.set("Final=123456");
    ASSERT_TRUE(plant.await_successes("Put", 1));
    EXPECT_EQ(device.writes(),
              (Requests{"10 00 00 00 02 04 00 00 00 00", "10 00 00 00 02 04 47 F1 20 00"}));
    EXPECT_EQ(plant.allocations_in_scans(), 0U);
}

TEST(ModbusWrite, MakesItsOutputsSafeWhenScanningStops) {
    TcpDevice device;
    device.put(holding_registers, 9, "00 01");
    ModbusRig plant{device.link() + lamp_variable, lamp_block + std::string{R"(
        <st>D0 := 1; D1 := 1; D10 := 8; D11 := 9;</st>
        <block name="A" type="ModbusWrite" Link="Field" Count="2" Data="D0" SafeValue="50"/>
        <block name="B" type="ModbusWrite" Link="Field" Address="2" Count="2" Data="D0" SafeData="D10"/>
        <block name="C" type="ModbusWrite" Link="Field" Address="4" Data="D0" Hold="TRUE"/>
        <block name="Off" type="ModbusWrite" Link="Field" Address="9" Data="D0" Enable="FALSE"/>)"}};
    EXPECT_EQ(plant.await("Out.Valid=1 A.Valid=1 B.Valid=1 C.Valid=1"), "");

    plant.stop();
    EXPECT_TRUE(wait_until([&] { return device.item(coils, 3) == 0; }));
    EXPECT_EQ(plant.get("Out.Valid"), "0");
    EXPECT_TRUE(plant.scan_until(
        [&] { return device.item(coils, 3) == 1 && device.item(holding_registers, 3) == 1; }));

    plant.stop();
    plant.driver_host().shut_down();
    EXPECT_EQ(device.item(coils, 3), 0);
    for (const auto& [address, value] :
         {std::pair{0, 50}, {1, 50}, {2, 8}, {3, 9}, {4, 1}, {9, 1}}) {
        EXPECT_EQ(device.item(holding_registers, static_cast<std::uint16_t>(address)), value)
            << address;
    }
}

TEST(ModbusRequest, SendsAnyPduAndKeepsItsReply) {
    TcpDevice device;
    device.put(holding_registers, 4, "00 12");
    ModbusRig plant{
        device.link() + "<var name='Mask' type='ARRAY[1..3] OF WORD' initial='[4, 16#F2, 16#25]'/>"
                        "<var name='Reply' type='ARRAY[1..6] OF BYTE'/>",
        "<block name='R' type='ModbusRequest' Link='Field' Function='16#16' Request='Mask' "
        "Reply='Reply' Execute='TRUE'/>"};

    EXPECT_EQ(plant.await("R.Valid=1 R.ReplyLength=6 Reply[2]=4 Reply[6]=37"), "");
    EXPECT_EQ(device.item(holding_registers, 4), 0x17);
}

TEST(Reload, KeepsTheConnectionAndLetsNoOutputGlitch) {
    TcpDevice device;
    ModbusRig plant{device.link() + lamp_variable, lamp_block};
    ASSERT_TRUE(plant.await_successes("Out", 2));

    plant.abandon_reload("", "<st>D0 := 1;</st>");
    ASSERT_TRUE(plant.await_successes("Out", 2));

    // The link's number, its timeout and the place of every variable change.
    const auto declarations =
        "<serial name='Other' device='/nowhere'/><var name='Pad' type='LINT'/>" +
        device.link("20s") + lamp_variable;
    plant.reload(declarations, lamp_block);
    ASSERT_TRUE(plant.await_successes("Out", 2));

    auto renamed = std::string{lamp_block};
    plant.reload(declarations, renamed.replace(renamed.find("Out"), 3, "New"));
    ASSERT_TRUE(plant.await_successes("New", 2));

    EXPECT_EQ(device.connections(), 1U);
    EXPECT_EQ(std::ranges::count(device.writes(), lamp_off), 0);
}

TEST(Reload, LeavesNoOutputOnWhenTheRunEndsBeforeItsNewBlockHasWritten) {
    TcpDevice device;
    ModbusRig plant{device.link() + lamp_variable, lamp_block};
    ASSERT_TRUE(plant.await_successes("Out", 1));

    auto renamed = std::string{lamp_block};
    plant.reload(device.link() + lamp_variable, renamed.replace(renamed.find("Out"), 3, "New"));
    plant.stop();
    plant.driver_host().shut_down();
    EXPECT_EQ(device.item(coils, 3), 0);
}

TEST(Reload, MakesSafeWhatTheNewProgramNoLongerWrites) {
    TcpDevice device;
    const auto outputs = [](const std::string& pins) {
        return "<block name='Io' type='R1M_D1' Link='Field' " + pins + "/>";
    };
    ModbusRig plant{device.link(), outputs("Output1='TRUE' Output2='TRUE' Output3='TRUE'")};
    EXPECT_EQ(plant.await("Io.Valid=1"), "");

    plant.reload(device.link(), outputs("Output1='TRUE' Output3='TRUE'"));
    EXPECT_TRUE(plant.scan_until([&] { return device.item(coils, 1) == 0; }));
    EXPECT_EQ(plant.await("Io.Valid=1"), "");
    for (const auto& write : device.writes()) {
        EXPECT_TRUE(write == "0F 00 00 00 03 01 07" || write == "0F 00 01 00 01 01 00" ||
                    write.ends_with("FF 00"))
            << write;
    }

    plant.reload("", "<st>D0 := 1;</st>");
    EXPECT_TRUE(
        wait_until([&] { return device.item(coils, 0) == 0 && device.item(coils, 2) == 0; }));
}

TEST(SerialLink, RidesOutAnAdapterThatIsAbsentAndThenUnplugged) {
    const TempFolder folder;
    const auto path = folder / "adapter";
    ModbusRig plant{"<serial name='Field' device='" + path +
                        "' parity='odd' rs485='true' timeout='30s'/>" + lamp_variable,
                    lamp_block};
    const auto frame = framed(modbus::Framing::rtu, 1, lamp_on);

    for (int plugging = 0; plugging < 2; ++plugging) {
        EXPECT_EQ(plant.await("Out.Valid=0 Out.ErrorCode=258"), "");
        EXPECT_EQ(plant.status().links[0].health, "down");

        const PtyPeer adapter;
        ASSERT_EQ(::symlink(adapter.path().c_str(), path.c_str()), 0);
        ASSERT_TRUE(wait_until([&] { return plant.status().links[0].health == "up"; }));
        EXPECT_EQ(adapter.receive(8), frame);
        adapter.send(frame);
        EXPECT_EQ(plant.await("Out.Valid=1"), "");

        const int rival = ::open(path.c_str(), O_RDWR | O_NOCTTY);
        EXPECT_TRUE(rival < 0 || ::flock(rival, LOCK_EX | LOCK_NB) != 0);
        ::close(rival);
        ::unlink(path.c_str());
    }
    EXPECT_EQ(plant.link_counter("openings"), 2U);
}

TEST(SerialLink, ScansOnWhileADeviceTakesItsTime) {
    const PtyPeer line;
    ModbusRig plant{
        "<serial name='Field' device='" + line.path() + "' timeout='60s'/>",
        "<block name='R' type='ModbusRead' Link='Field' Data='D0'/><st>D1 := D1 + 1;</st>"};
    ASSERT_TRUE(plant.scan_until([&] { return plant.link_counter("requests") == 1; }));

    plant.set("D1=0");
    for (int scan = 0; scan < 1000; ++scan) {
        plant.scan();
    }
    EXPECT_EQ(plant.get("D1"), "1000");

    line.send(framed(modbus::Framing::rtu, 1, "03 02 00 2A"));
    EXPECT_EQ(plant.await("D0=42"), "");

    const auto status = plant.status();
    EXPECT_EQ(status.links[0].units.at(0).health, "up");
    EXPECT_EQ(status.frames.at(0).hex(), "01 03 00 00 00 01 84 0A");
}

TEST(TcpLink, IsDownWhileNothingListens) {
    ModbusRig plant{"<tcp name='Field' host='127.0.0.1' port='" + std::to_string(free_port()) +
                        "'/>" + lamp_variable,
                    lamp_block};
    EXPECT_EQ(plant.await("Out.Error=1 Out.ErrorCode=258"), "");
    EXPECT_EQ(plant.status().links[0].error, "Connection refused");
}

TEST(Offline, MasterBlocksOpenNothingAndLeaveTheirOutputsAlone) {
    TcpDevice device;
    ModbusRig plant{
        device.link(), "<block name='Meter' type='FCTT' Link='Field'/>", {io::Mode::offline}};
    plant.set("Meter.Valid=1 Meter.Done=1 Meter.Value[2]=40");
    plant.scan();
    plant.stop();

    EXPECT_EQ(plant.await("Meter.ENO=1 Meter.Valid=1 Meter.Done=1 Meter.Value[2]=40"), "");
    EXPECT_EQ(device.connections(), 0U);
}

TEST(Check, NamesTheBlockThatAsksForTheImpossible) {
    const std::string declarations =
        R"(<serial name="Bus" device="/dev/ttyS0" baud="9600"/><tcp name="Net" host="localhost"/>
        <var name="Four" type="ARRAY[1..4] OF INT"/><var name="X" type="REAL"/><var name="Big" type="ARRAY[1..200] OF INT"/>)";

    for (const auto& [block, message] : std::vector<std::pair<std::string, std::string>>{
             {"'ModbusRead' Data='X'", "error: ModbusRead 'B': it has no link"},
             {"'ModbusRead' Link='Bus' Unit='0' Data='X'", "no device answers a broadcast"},
             {"'ModbusRead' Link='Bus' Unit='256' Data='X'", "Unit is 256"},
             {"'ModbusRead' Link='Bus' Count='5' Data='Four'",
              "Count is 5, but Data has room for only 4"},
             {"'ModbusRead' Link='Bus' Count='2' Data='D16383'", "room for only 1"},
             {"'ModbusRead' Link='Bus' Count='126' Data='D0'", "from 1 to 125"},
             {"'ModbusRead' Link='Bus' Data='Big'", "at most 125"},
             {"'ModbusRead' Link='Bus' Count='1' Data='X'", "cuts a value in two"},
             {"'ModbusRead' Link='Bus' Function='1' Data='X'", "must be BOOLs or integers"},
             {"'ModbusRead' Link='Bus' Function='6' Data='X'", "takes 1, 2, 3 or 4"},
             {"'ModbusRead' Link='Bus' Address='65535' Data='X'", "run past 65535"},
             {"'ModbusRead' Link='Bus'", "Data is not wired"},
             {"'ModbusRead' Link='Bus' Data='X' Order=\"'BIG'\"", "Order must be"},
             {"'ModbusWrite' Link='Bus' Function='6' Data='X'", "cuts a value in two"},
             {"'ModbusWrite' Link='Bus' Data='X' SafeData='Four'", "SafeData must be"},
             {"'ModbusRequest' Link='Bus' Function='8' Request='X' RequestLength='5'",
              "can give only 4"},
             {"'FCTT' Link='Bus' Unit='100'", "Unit must be from 1 to 99"},
             {"'WAGO750' Link='Net' DigitalInputs='257'", "from 0 to 256"},
             {"'WAGO750' Link='Net' DigitalInputs='Four[1]'", "must be a constant"},
             {"'WAGO750' Link='Net' AnalogOutput2='X' OutputWord2='1'", "write address 1"},
             {"'ModbusRead' Link='Bus' Count='125' Data='D0'",
              "warning: the polls on link 'Bus' do not fit: they need 309 %"},
             {"'ModbusRead' Link='Bus' Count='125' Data='D0' Interval='T#310ms'", ""},
             {"'ModbusRead' Link='Bus' Count='125' Data='D0' Interval='T#0s'", ""},
             {"'ModbusRead' Link='Bus' Count='125' Data='D0' Execute='W0.00'", ""},
             {"'ModbusRead' Link='Bus' Count='Four[1]' Function='Four[2]' Data='Big'", ""},
             {"'ModbusRead' Link='Net' Unit='0' Data='X'", ""},
             {"'ModbusWrite' Link='Bus' Unit='0' Data='X' Interval='T#1s'", ""}}) {
        const auto said =
            diagnose_modbus(declarations, "<block name='B' type=" + block + "/>").render();
        EXPECT_TRUE(message.empty() ? said.empty() : said.find(message) != std::string::npos)
            << block << '\n'
            << said;
    }
}

} // namespace
} // namespace takt::test
