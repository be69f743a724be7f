// The profiles against their manuals. The device at the other end is plain tables, filled from the
// manuals' frames and address tables, so it shares no mistake with a profile.
#include "host/temp_folder.hpp"
#include "tcp_device.hpp"
#include "wire/modbus_rig.hpp"

#include "host/wait_until.hpp"
#include "modbus/simulation/simulated_device.hpp"
#include "wire/hex.hpp"

#include <gtest/gtest.h>
#include <set>

namespace takt::test {
namespace {

using RequestSet = std::set<std::string>;

RequestSet distinct(const Requests& requests) {
    return {requests.begin(), requests.end()};
}

std::string device_block(const std::string& type, const std::string& pins = {}) {
    return "<block name='Dev' type='" + type + "' Link='Field' " + pins + "/>";
}

std::string example_pdu(const WorkedExample& example, const std::string& frame) {
    return example.framing == "tcp" ? frame.substr(21) : frame.substr(3, frame.size() - 9);
}

/// Fills the holding registers with what the manual's examples read.
void fill_from_manual(TcpDevice& device, const std::string& name) {
    for (const auto& example : worked_examples()) {
        if (example.device == name && example.request.starts_with("01 03")) {
            const auto address = modbus::word_at(from_hex(example.request), 1);
            device.put(holding_registers, address, example_pdu(example, example.reply).substr(6));
        }
    }
}

TEST(Fctt, ReadsSignedPercentagesAndInsistsOnItsModel) {
    TcpDevice device;
    fill_from_manual(device, "fctt");
    device.put(input_registers, 0, "27 10 F6 3C 30 D4 00 01 00 00 00 00 00 00 13 88");

    ModbusRig plant{device.link(), device_block("FCTT")};
    EXPECT_EQ(
        plant.await("Dev.Valid=1 Dev.Model=33 Dev.Value[1]=100 Dev.Value[2]=-25 Dev.Value[3]=125 "
                    "Dev.Value[4]=0.01 Dev.Value[8]=50"),
        "");
    EXPECT_EQ(distinct(device.requests()), (RequestSet{"03 01 F4 00 01", "04 00 00 00 08"}));

    device.put(holding_registers, 500, "00 22");
    EXPECT_EQ(plant.await("Dev.Valid=0 Dev.ErrorCode=260 Dev.Model=34"), "");
}

void fill_m_system(TcpDevice& device) {
    device.put(input_registers, 0, "FF 38");
    device.put(input_registers, 16, "20 00 47 F1");
    device.put(input_registers, 30, "00 00 C1 48");
    device.put(input_registers, 46, "00 00 3F C0 00 00 41 B8");
    device.put(input_registers, 87, "10 40");
    device.put(input_registers, 512, "00 80 52 31 4D 2D 58 20 20");
    device.put(input_registers, 521, "53 4E");
    device.put(input_registers, 529, "48 57");
    device.put(input_registers, 537, "46 57 FF 31 32 33 34 35 36 37 38 39 30 31 32 33");
    device.put(discrete_inputs, 0, "01 00 00 80 80 80");
    device.put(coils, 32, "02");
    device.put(holding_registers, 48, "00 00 40 20");
    device.put(holding_registers, 151, "00 11");
    device.put(holding_registers, 175, "00 02");
    device.put(holding_registers, 513, "00 01");
}

TEST(MSystem, ReadsEachModelsShareOfTheAddressTableAndWritesNothing) {
    struct Case {
        std::string type;
        std::string expected;
        RequestSet requests;
    };
    const std::string analog =
        "Dev.Value[1]=123456 Dev.Value[8]=-12.5 Dev.Status[8]=4160 Dev.Trigger=1 "
        "Dev.OverRange[8]=1 Dev.OverRange[7]=0 Dev.InputType[8]=17 ";
    const Case r2m{"",
                   analog + "Dev.ColdJunction=23 Dev.Compensation[2]=1 Dev.Filter=2.5 "
                            "Dev.BurnOut=1 Dev.AlarmState=0",
                   {"01 00 00 00 01", "01 00 20 00 08", "02 00 00 00 28", "03 00 30 00 02",
                    "03 00 90 00 08", "03 02 01 00 01", "04 00 10 00 10", "04 00 30 00 02",
                    "04 00 50 00 08"}};

    for (auto [type, expected, requests] : std::vector<Case>{
             {"R1M_GH2",
              analog + "Dev.Raw[1]=-200 Dev.Value[16]=1.5 Dev.ColdJunction=23 Dev.OverRange[16]=1 "
                       "Dev.Compensation[2]=1 Dev.BurnOut[16]=2",
              {"01 00 20 00 10", "02 00 00 00 30", "03 00 90 00 20", "04 00 00 00 32",
               "04 00 50 00 10"}},
             {"R1M_J3",
              analog,
              {"02 00 00 00 28", "03 00 90 00 08", "04 00 10 00 10", "04 00 50 00 08"}},
             {"R1M_A1", "Dev.Input[1]=1 Dev.Input[2]=0 Dev.Input[32]=1", {"02 00 00 00 20"}},
             {"R1M_D1", "Dev.State[32]=0", {"01 00 00 00 20"}},
             {"R2M_2G3", r2m.expected, r2m.requests},
             {"R2M_2H3", r2m.expected, r2m.requests}}) {
        SCOPED_TRACE(type);
        TcpDevice device;
        fill_m_system(device);

        ModbusRig plant{device.link(), device_block(type)};
        EXPECT_EQ(
            plant.await(expected +
                        " Dev.Valid=1 Dev.SystemStatus=128 Dev.Model=R1M-X Dev.SerialNumber=SN "
                        "Dev.HardwareVersion=HW Dev.FirmwareVersion=FW?1234567890123"),
            "");
        requests.insert({"04 02 00 00 01", "04 02 01 00 20"});
        EXPECT_EQ(distinct(device.requests()), requests);
    }
}

TEST(MSystem, WritesJustWhatTheProgramSetsAndMakesOnlyOutputsSafe) {
    TcpDevice device;
    ModbusRig plant{
        device.link(),
        device_block(
            "R2M_2H3",
            "Alarm='TRUE' SetFilter='2.5' Order=\"'ABCD'\" SetInputType3='18' Interval='T#5ms'") +
            "<st>Dev.SetInputType4 := 19; Dev.SetCompensation8 := TRUE;</st>"};
    plant.set("Dev.SetInputType4=19 Dev.SetCompensation8=1");
    ASSERT_TRUE(plant.await_successes("Dev", 3));
    EXPECT_EQ(plant.await("Dev.AlarmState=1 Dev.Filter=2.5 Dev.InputType[4]=19"), "");
    plant.stop();
    plant.driver_host().shut_down();

    auto writes = device.writes();
    EXPECT_GE(std::erase(writes, "05 00 00 FF 00"), 3U);
    EXPECT_EQ(writes, (Requests{"05 00 27 FF 00", "10 00 30 00 02 04 40 20 00 00",
                                "10 00 92 00 02 04 00 12 00 13", "05 00 00 00 00"}));
    EXPECT_EQ(plant.allocations_in_scans(), 0U);
}

TEST(Rsg35, ReadsTheValuesOfItsManual) {
    TcpDevice device;
    fill_from_manual(device, "rsg35");
    device.put(holding_registers, 233, "02 41 40 F0 00 00");

    ModbusRig plant{device.link(), device_block("RSG35")};
    EXPECT_EQ(
        plant.await(
            "Dev.Valid=1 Dev.Value[1]=82.4724 Dev.Status[1]=128 Dev.Limits[1]=0 "
            "Dev.Value[12]=7.5 Dev.Status[12]=65 Dev.Limits[12]=2 "
            "Dev.Value64[1]=82.47239685058594 Dev.Math[1]=12345.679 Dev.Math64[1]=12345.6789 "
            "Dev.MathState[2]=1 Dev.MathState[3]=0 Dev.Digitals=36 Dev.Digital[6]=1 "
            "Dev.DigitalTotal[6]=6.3 Dev.DigitalTotal64[6]=6.3000000938773155 "
            "Dev.Total[1]=26557.486 Dev.Total64[1]=33174.367295074575 Dev.TotalStatus64[1]=128 "
            "Dev.MathTotal[1]=11109876 Dev.MathTotal64[1]=12777777.66149735 "
            "Dev.Relay[5]=1 Dev.Relay[4]=0"),
        "");

    EXPECT_EQ(distinct(device.requests()),
              (RequestSet{"03 00 C8 00 24", "03 03 20 00 24", "03 04 B0 00 06", "03 04 D8 00 01",
                          "03 05 14 00 12", "03 05 DC 00 0C", "03 06 A4 00 0C", "03 07 08 00 01",
                          "03 0C 50 00 01", "03 14 50 00 3C", "03 16 A8 00 3C", "03 18 9C 00 1E",
                          "03 19 64 00 14", "03 1A 2C 00 14"}));
}

TEST(Rsg35, WritesAndRefreshesTheFramesOfItsManual) {
    RequestSet expected;
    for (const auto& example : worked_examples()) {
        if (example.device == "rsg35" && example.request.starts_with("01 10")) {
            expected.insert(example_pdu(example, example.request));
        }
    }

    TcpDevice device;
    ModbusRig plant{
        device.link(),
        device_block(
            "RSG35",
            "Write6='123.456' WriteLong6='123.456' WriteDigitals='8' WriteDigital4='TRUE'")};
    ASSERT_TRUE(plant.await_successes("Dev", 2));
    EXPECT_EQ(distinct(device.writes()), expected);
    EXPECT_GE(device.writes().size(), 8U);

    plant.stop();
    EXPECT_TRUE(wait_until([&] { return device.item(holding_registers, 215) == 0x08; }));
}

TEST(Wago750, FollowsTheFittedModules) {
    TcpDevice device;
    device.put(input_registers, 0, "3F FB 7F F8");
    device.put(discrete_inputs, 0, "12");

    ModbusRig plant{
        device.link(),
        device_block(
            "WAGO750",
            "Execute='TRUE' AnalogInputs='2' DigitalInputs='8' Output1='TRUE' Output4='TRUE' "
            "Output5='TRUE' OutputWord2='16#1234' AnalogOutput4='14.2125'") +
            "<st>Dev.SafeOutput[5] := TRUE;</st>"};
    EXPECT_EQ(
        plant.await(
            "Dev.Valid=1 Dev.AnalogInput[1]=49.98779 Dev.AnalogInput[2]=100 Dev.InputWord[1]=16379 "
            "Dev.Input[1]=0 Dev.Input[2]=1 Dev.Input[5]=1 Dev.FirstOutputs=25 Dev.Commands=7"),
        "");
    EXPECT_EQ(distinct(device.requests()),
              (RequestSet{"02 00 00 00 08", "04 00 00 00 02", "05 00 00 FF 00", "06 00 01 12 34",
                          "06 00 03 12 30", "07", "0B", "0F 00 03 00 02 01 03"}));

    plant.stop();
    EXPECT_TRUE(wait_until(
        [&] { return std::ranges::count(device.writes(), "0F 00 03 00 02 01 02") == 1; }));
}

std::string ask_simulated(modbus::SimulatedDevice& device, const std::string& request,
                          int seconds = 0) {
    const modbus::Pdu pdu{from_hex(request)};
    return to_hex(
        device.answer(pdu, modbus::Addressing::unicast, std::chrono::seconds{seconds}).bytes());
}

TEST(SimulatedDevice, AnswersTheRequestsOfTheManuals) {
    struct Case {
        std::string type;
        std::vector<std::pair<std::string, double>> held;
        std::vector<std::pair<std::string, std::string>> exchanges;
    };
    for (const auto& [type, held, exchanges] :
         std::vector<Case>{{"FCTT",
                            {{"Value", 100}, {"Value[8]", -25}},
                            {{"04 00 00 00 08", "04 10" + repeated(7, "27 10") + " F6 3C"},
                             {"03 01 F4 00 03", "03 06 00 21 00 00 00 00"},
                             {"04 00 7D 00 01", "84 02"},
                             {"06 00 00 00 01", "86 01"},
                             {"10 00 00 00 01 02 00 00", ""}}},
                           {"RSG35",
                            {{"Value[1]", 82.47239685}},
                            {{"03 00 C8 00 03", "03 06 00 80 42 A4 F1 DE"},
                             {"03 14 50 00 05", "03 0A 00 80 40 54 9E 3B C0 00 00 00"},
                             {"10 04 B3 00 01 02 00 01", "10 04 B3 00 01"},
                             {"03 04 D8 00 01", "03 02 00 08"},
                             {"06 04 B3 00 01", "86 01"},
                             {"10 0C 50 00 01 02 00 01", "90 02"},
                             {"03 00 EC 00 01", "83 02"}}},
                           {"WAGO750",
                            {{"Input", 0},
                             {"Input[2]", 1},
                             {"Input[5]", 1},
                             {"InputWord", 0},
                             {"InputWord[1]", 0x3FFB}},
                            {{"01 00 00 00 08", "01 01 12"},
                             {"03 00 00 00 03", "03 06 3F FB 00 00 00 12"},
                             {"0F 00 00 00 10 02 5B F0", "0F 00 00 00 10"},
                             {"07", "07 5B"},
                             {"0B", "0B 00 00 00 04"}}}}) {
        modbus::SimulatedDevice device{{modbus::ProfileCatalog{}.find(type), {2, 8}}};
        for (const auto& [name, number] : held) {
            EXPECT_TRUE(device.hold(name, number)) << name;
        }
        for (const auto& [request, reply] : exchanges) {
            EXPECT_EQ(ask_simulated(device, request), reply) << type;
        }
    }
}

TEST(SimulatedDevice, MovesAsItsProfileSays) {
    modbus::SimulatedDevice meter{{modbus::ProfileCatalog{}.find("FCTT")}};
    EXPECT_EQ(ask_simulated(meter, "04 00 00 00 01", 15), "04 02 23 28");
    EXPECT_EQ(ask_simulated(meter, "04 00 00 00 01", 45), "04 02 05 DC");
}

TEST(Simulate, AnswersEveryDeviceAndPlainBlocksOnEveryKindOfLink) {
    const std::vector<std::string> links{"Rtu", "Ascii", "Tcp", "Wrapped"};
    std::string blocks;
    std::string expected;
    int unit = 0;
    const auto add = [&](const std::string& name, const std::string& type, const std::string& link,
                         const std::string& pins) {
        blocks += "<block name='" + name + "' type='" + type + "' Link='" + link +
                  "' Interval='T#500ms' Unit='" + std::to_string(unit) + "' " + pins + "/>";
        expected += name + ".Valid=1 ";
    };

    for (const auto& type : modbus::ProfileCatalog{}.types()) {
        add("My" + type, type, links[static_cast<std::size_t>(++unit) % links.size()], "");
    }
    for (const auto& link : links) {
        const auto copy = "D" + std::to_string(++unit);
        add("Put" + link, "ModbusWrite", link, "Address='7' Data='D0'");
        add("Get" + link, "ModbusRead", link, "Address='7' Data='" + copy + "'");
        expected += copy + "=77 ";
    }

    ModbusRig plant{
        R"(<serial name="Rtu" device="/absent/a" baud="115200" parity="odd" echo="true" rs485="true" timeout="20s"/>
                   <serial name="Ascii" device="/absent/b" baud="115200" dataBits="7" mode="ascii" timeout="20s"/>
                   <tcp name="Tcp" host="127.0.0.1" port="1" timeout="20s"/>
                   <tcp name="Wrapped" host="127.0.0.1" port="2" mode="rtu" timeout="20s"/>)",
        "<st>D0 := 77;</st>" + blocks,
        {io::Mode::simulated}};
    EXPECT_EQ(plant.await(expected + "MyR1M_J3.Model=R1M-J3 MyRSG35.Status[3]=128"), "");
}

TEST(UserProfile, GetsATypedBlockPollsThatRespectItsLimitsAndASimulator) {
    const std::string profile =
        R"(<device type="Meter" functions="3 6" maxRegisters="5" order="CDAB">
        <holding name="Energy" address="0" count="3" type="UDINT" simulate="70000"/>
        <holding address="6" count="2"/>
        <holding name="Heat" address="8" type="INT" scale="0.5" offset="-10" simulate="-20.5"/>
        <holding name="Flags" address="10" count="18" type="BOOL" bits="4" simulate="1"/>
        <holding name="Limit" address="16#20" count="2" setting="SetLimit"/>
      </device>)";
    const auto block = device_block("Meter", "SetLimit1='4' SetLimit2='5'");

    TcpDevice device;
    const auto declarations = device.link() + "<source file='device.xml'/>";
    device.put(holding_registers, 4, "00 01 00 02 00 00 00 00 FF FE 00 00 00 10 00 20");
    ModbusRig real{declarations, block, {.profile = profile}};
    EXPECT_EQ(real.await("Dev.Valid=1 Dev.Energy[3]=131073 Dev.Heat=-11 Dev.Flags[1]=1 "
                         "Dev.Flags[17]=0 Dev.Flags[18]=1"),
              "");
    EXPECT_EQ(distinct(device.requests()),
              (RequestSet{"03 00 00 00 04", "03 00 04 00 05", "03 00 0A 00 02", "03 00 20 00 02",
                          "06 00 20 00 04", "06 00 21 00 05"}));

    ModbusRig simulated{declarations, block, {.mode = io::Mode::simulated, .profile = profile}};
    EXPECT_EQ(simulated.await(
                  "Dev.Valid=1 Dev.Energy[3]=70000 Dev.Heat=-20.5 Dev.Flags[18]=1 Dev.Limit[2]=5"),
              "");
}

TEST(UserProfile, TheCompanionOfAnIdentityMayHoldAnything) {
    TcpDevice device;
    device.put(holding_registers, 0, "00 05 00 21");
    ModbusRig plant{device.link() + "<source file='device.xml'/>",
                    device_block("Meter"),
                    {.profile =
                         R"(<device type="Meter">
        <holding name="Model" address="1" expect="33"><with name="Revision" address="0"/></holding>
      </device>)"}};
    EXPECT_EQ(plant.await("Dev.Valid=1 Dev.Model=33 Dev.Revision=5"), "");

    device.put(holding_registers, 1, "00 22");
    EXPECT_EQ(plant.await("Dev.ErrorCode=260"), "");
}

TEST(UserProfile, ErrorsHaveAPlaceAndAHint) {
    for (const auto& [element, message] : std::vector<std::pair<std::string, std::string>>{
             {"<input name='A' address='0' scael='2'/>", "did you mean 'scale'?"},
             {"<input name='A' address='0' type='FLOAT'/>", "device.xml:2:35: error:"},
             {"<inptu name='A' address='0'/>", "did you mean 'input'?"},
             {"<input name='A'/>", "has no 'address'"},
             {"<input name='A' address='65535' type='REAL'/>", "runs past address 65535"},
             {"<input name='Valid' address='0'/>", "already has a pin 'Valid'"},
             {"<input name='A' address='0' output='B'/>",
              "only coils and holding registers can be written"},
             {"<coil name='A' address='0'/>", "reading this value takes function 1"},
             {"<holding output='A' address='0' type='REAL'/>",
              "writing this value takes function 16"},
             {"<holding output='A' address='0' type='BOOL' bits='3'/>", "would overwrite the rest"},
             {"<holding output='A' address='0' safe='-1'/>", "-1 is not a UINT"},
             {"<input name='A' address='0' type='BYTE' bits='0-8'/>", "9 bits do not fit a BYTE"},
             {"<input name='A' address='0' scale='1/0'/>", "must be a number"},
             {"<input name='A' address='0' simulate='sine 1 2'/>", "as in 'sine 20 80 60s'"},
             {"", "describes no value"}}) {
        const auto said =
            diagnose_modbus("<source file='device.xml'/>", "<block name='Dev' type='Mine'/>",
                            "<device type='Mine' functions='3 4 6'>\n" + element + "</device>")
                .render();
        EXPECT_NE(said.find(message), std::string::npos) << element << '\n' << said;
        EXPECT_EQ(said.find("error:"), said.rfind("error:")) << said;
    }
}

} // namespace
} // namespace takt::test
