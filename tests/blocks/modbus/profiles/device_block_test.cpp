// What a device block writes and reads, for the inputs that a program sets.
#include "host/wait_until.hpp"
#include "modbus/transport/tcp_server.hpp"
#include "wire/hex.hpp"
#include "wire/modbus_rig.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

namespace takt::test {
namespace {

using testing::HasSubstr;

/// Answers the requests that it has a reply for, acknowledges writes, and refuses all else.
class ScriptedDevice final : private modbus::Responder, private modbus::ClientHandler {
public:
    explicit ScriptedDevice(std::map<std::string, std::string> replies = {})
        : replies_{std::move(replies)} {
        thread_.call([this] {
            server_.emplace(thread_, modbus::Framing::tcp, static_cast<ClientHandler&>(*this));
            EXPECT_FALSE(server_->listen("127.0.0.1", 0));
            server_->start();
            port_ = server_->endpoint().port;
        });
    }

    ~ScriptedDevice() override {
        thread_.call([this] { server_.reset(); });
    }

    std::string link() const {
        return "<tcp name='Field' host='127.0.0.1' timeout='30s' port='" + std::to_string(port_) +
               "'/>";
    }

    int count(const std::string& request) {
        int count = 0;
        thread_.call([&] { count = counts_[request]; });
        return count;
    }

private:
    std::optional<modbus::Pdu> answer(const modbus::Frame& frame, modbus::ClientId) override {
        const auto request = to_hex(frame.pdu.bytes());
        ++counts_[request];

        if (const auto found = replies_.find(request); found != replies_.end()) {
            return modbus::Pdu{from_hex(found->second)};
        }
        if (request.starts_with("05") || request.starts_with("06")) {
            return frame.pdu;
        }
        return modbus::exception_reply(frame.pdu[0], modbus::Exception::illegal_function);
    }

    Admission admit(const modbus::Client& /*client*/) override { return {this}; }

    std::map<std::string, std::string> replies_;
    std::map<std::string, int> counts_;
    std::uint16_t port_ = 0;
    io::IoThread thread_;
    std::optional<modbus::TcpServer> server_;
};

constexpr const char* unused_link = "<tcp name='Field' host='127.0.0.1' port='1'/>";
constexpr const char* own_profile = "<source file='device.xml'/>";

std::string dev(const std::string& type, const std::string& pins) {
    return block("Dev", type, "Link='Field' Interval='T#5ms' " + pins);
}

std::string check_says(const std::string& task, const std::string& profile = {}) {
    return diagnose_modbus(std::string{unused_link} + (profile.empty() ? "" : own_profile), task,
                           profile)
        .render();
}

TEST(Wago750, ReadsAndWritesBipolarModulesWithTheirSign) {
    ScriptedDevice node{
        {{"04 00 00 00 03", "04 06 7F F8 80 08 FF F8"}, {"07", "07 05"}, {"0B", "0B 00 00 00 01"}}};
    ModbusRig plant{
        node.link(),
        dev("WAGO750",
            "AnalogInputs='3' AnalogOutputs='4' BipolarOutput1='-100.0' AnalogOutput3='-5.0'")};

    EXPECT_EQ(plant.await("Dev.Valid=1 Dev.AnalogInput[1]=100 Dev.AnalogInput[2]=-100 "
                          "Dev.FirstOutputs=5 Dev.FirstOutputsValid=1 Dev.CommandsValid=1"),
              "");
    EXPECT_NEAR(std::stod(plant.get("Dev.AnalogInput[3]")), -0.024, 0.001);
    EXPECT_GT(node.count("06 00 00 80 08"), 0);
    EXPECT_GT(node.count("06 00 02 00 00"), 0);
}

TEST(Wago750, IsValidOnANodeThatLacksOptionalFunctionsAndStopsAskingForThem) {
    struct Case {
        std::string pins;
        bool has_counter;
    };
    for (const auto& [pins, has_counter] :
         std::vector<Case>{{"DigitalInputs='8' Output1='TRUE'", true},
                           {"DigitalInputs='8' Output1='TRUE'", false},
                           {"Output1='TRUE'", true},
                           {"Output1='TRUE'", false}}) {
        SCOPED_TRACE(pins + (has_counter ? " with 0B" : " without 0B"));
        ScriptedDevice node{
            {{"02 00 00 00 08", "02 01 FF"}, {"0B", has_counter ? "0B 00 00 00 09" : "8B 01"}}};
        ModbusRig plant{node.link(), dev("WAGO750", pins)};
        ASSERT_TRUE(plant.await_successes("Dev", 1));

        const auto asked = node.count("07");
        ASSERT_TRUE(plant.await_successes("Dev", 3));
        EXPECT_EQ(node.count("07"), asked);
        EXPECT_EQ(plant.values("Dev.Valid Dev.FirstOutputs Dev.FirstOutputsValid"),
                  "Dev.Valid=1 Dev.FirstOutputs=0 Dev.FirstOutputsValid=0");
        EXPECT_EQ(plant.get_all({"Dev.Commands", "Dev.CommandsValid"}),
                  has_counter ? "9 1" : "0 0");

        plant.stop();
        EXPECT_TRUE(wait_until([&] { return node.count("05 00 00 00 00") > 0; }));
        EXPECT_EQ(plant.allocations_in_scans(), 0U);
    }
}

TEST(Wago750, IsNotValidWhileARequiredReadIsRefused) {
    ScriptedDevice node{{{"07", "07 05"}, {"0B", "0B 00 00 00 01"}}};
    ModbusRig plant{node.link(), dev("WAGO750", "DigitalInputs='8'")};
    ASSERT_TRUE(plant.scan_until([&] { return std::stoi(plant.get("Dev.ErrorCount")) >= 3; }));
    EXPECT_EQ(plant.get_all({"Dev.Valid", "Dev.ErrorCode", "Dev.DoneCount"}), "0 1 0");
}

constexpr const char* drive_profile = R"(<device type="Drive" functions="3 6">
    <parameter name="Motors" max="4"/>
    <holding address="0" bits="0-1" output="Command">
      <with address="0" bits="4-5" output="Direction"/>
      <with address="0" bits="5-6" output="Mode"/>
    </holding>
    <holding address="10" count="Motors" setting="Speed">
      <with address="10" bits="15" setting="Reverse"/>
    </holding>
  </device>)";

TEST(DeviceCheck, NamesEachInputThatWouldNotBeWrittenAsTheProgramSetsIt) {
    for (const auto& [task, message] : std::vector<std::pair<std::string, std::string>>{
             {dev("WAGO750", "AnalogOutputs='2' AnalogOutput3='1.0'"),
              "error: WAGO750 'Dev': AnalogOutput3 is set, but AnalogOutputs is 2"},
             {dev("WAGO750", "AnalogOutputs='0'") + "<st>Dev.OutputWord1 := D0;</st>",
              "error: WAGO750 'Dev': OutputWord1 is set, but AnalogOutputs is 0"},
             {dev("WAGO750", "AnalogOutput3='1.0'"),
              "warning: WAGO750 'Dev': AnalogOutput3 is set without AnalogOutputs"},
             {dev("R2M_2G3", "SafeAlarm='TRUE'"),
              "warning: R2M_2G3 'Dev': SafeAlarm has no effect"},
             {dev("Drive", "Motors='2' Speed1='1' Speed3='1'"),
              "error: Drive 'Dev': Speed3 is set, but Motors is 2"},
             {dev("Drive", "Command='1' Reverse1='1'"),
              "error: Drive 'Dev': Reverse1 is set, but Motors is 0"},
             {dev("Drive", "Direction='1' Mode='1'"), "two of its inputs write address 0"}}) {
        EXPECT_THAT(check_says(task, drive_profile), HasSubstr(message));
    }
    EXPECT_EQ(check_says(dev("WAGO750", "AnalogOutputs='2' AnalogOutput2='1.0'")), "");
    EXPECT_EQ(check_says(dev("Drive", "Direction='1' SafeCommand='2'"), drive_profile), "");
}

TEST(DeviceCompanion, IsWrittenWhenItAloneIsSetAndKeepsItsBits) {
    ScriptedDevice drive;
    ModbusRig plant{
        drive.link() + own_profile, dev("Drive", "Direction='2'"), {.profile = drive_profile}};
    ASSERT_TRUE(plant.await_successes("Dev", 1));
    EXPECT_GT(drive.count("06 00 00 00 20"), 0);
    EXPECT_EQ(drive.count("06 00 00 00 00"), 0);

    plant.stop();
    EXPECT_TRUE(wait_until([&] { return drive.count("06 00 00 00 00") > 0; }));
}

} // namespace
} // namespace takt::test
