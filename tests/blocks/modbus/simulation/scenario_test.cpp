// One fault at a time, against the whole master in virtual time.
#include "virtual_plc.hpp"
#include "wire/hex.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

namespace takt::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using enum DeviceFault::Kind;

const VirtualLink rtu_link;
const VirtualLink default_tcp_link{true, modbus::Framing::tcp, ""};

std::string reader(const std::string& name, int unit, int address, const std::string& more = {}) {
    return fmt::format("<block name='{0}' type='ModbusRead' Link='L' Unit='{1}' Address='{2}' "
                       "Count='2' Data='D{2}' {3}/>",
                       name, unit, address, more);
}

std::string writer(const std::string& name, const std::string& pins) {
    return fmt::format("<block name='{}' type='ModbusWrite' Link='L' Count='1' Data='D0' {}/>",
                       name, pins);
}

std::string drive(const std::string& pins = {}) {
    return "<st>D0 := 1;</st><block name='Dev' type='Drive' Link='L' Speed='D0' Run='D0' "
           "Limit='25' " +
           pins + "/>";
}

const std::string lamp = "<st>D0 := 1;</st>" + writer("Lamp", "Address='60'");

TEST(SafeValue, GoesAheadOfAllElseAndThenTheBlockFallsSilent) {
    VirtualPlc plc{{.attributes = "timeout='200ms' retries='5'"}, lamp + reader("Dead", 2, 100)};
    plc.add_fault(2, {offline});
    plc.run_for(120ms);

    std::vector<std::string> sent;
    plc.field->on_send = [&](const modbus::Frame& frame) {
        sent.push_back(to_hex(frame.pdu.bytes()));
    };
    plc.rig.stop();
    plc.run_for(30s);
    EXPECT_THAT(sent, ElementsAre("10 00 3C 00 01 02 00 00"));
}

TEST(SafeValue, ThatGetsNoReplyHoldsUpNoOtherAndIsAnAlarmUntilItIsAcknowledged) {
    VirtualPlc plc{rtu_link, drive()};
    plc.add_fault(1, {silence_for_zero, 10}, 60s);
    plc.run_for(1s);

    plc.rig.stop();
    plc.run_for(400ms);
    EXPECT_EQ(plc.value_at(1, 20), 0);
    EXPECT_THAT(
        plc.alarms(),
        ElementsAre(HasSubstr("Dev: an output may still be on: unit 1 on link L "
                              "has not acknowledged the safe value for function 06, address 10")));

    plc.run_for(72s);
    EXPECT_EQ(plc.value_at(1, 10), 0);
    EXPECT_THAT(plc.alarms(), IsEmpty());
}

TEST(SafeValue, ThatIsRefusedIsTriedAgainSoonOnlyIfTheDeviceIsBusy) {
    for (const auto& [code, is_soon] : {std::pair{3, false}, {4, true}, {6, true}}) {
        VirtualPlc plc{rtu_link, drive()};
        plc.run_for(1s);
        plc.add_fault(
            1, {.kind = exception, .address = 10, .code = static_cast<std::uint8_t>(code)}, 300ms);
        plc.rig.stop();
        plc.run_for(200ms);
        EXPECT_EQ(plc.value_at(1, 20), 0);
        EXPECT_THAT(plc.alarms(), ElementsAre(HasSubstr(fmt::format("exception 0{}", code))));

        plc.run_for(1s);
        EXPECT_EQ(plc.value_at(1, 10) == 0, is_soon) << code;
        plc.run_for(10s);
        EXPECT_EQ(plc.value_at(1, 10), 0);
    }
}

TEST(SafeValue, IsStillOwedAfterARunInWhichTheUnitWasNeverReached) {
    VirtualPlc plc{rtu_link, lamp};
    plc.run_for(1s);
    plc.add_fault(1, {offline}, 16s);
    for (int run = 0; run < 2; ++run) {
        plc.start();
        plc.run_for(2s);
        plc.rig.stop();
        plc.run_for(5s);
    }

    EXPECT_EQ(plc.value_at(1, 60), 1);
    plc.run_for(15s);
    EXPECT_EQ(plc.value_at(1, 60), 0);
}

TEST(SafeValue, OutlivesItsBlockAndItsLink) {
    VirtualPlc plc{tcp_link, lamp};
    plc.run_for(1s);
    plc.add_fault({LinkFault::Kind::down}, 60s);
    plc.rig.reload(TestProject{project_text("", "<st>D0 := 1;</st>")});

    plc.run_for(59s);
    EXPECT_THAT(plc.alarms(), ElementsAre(HasSubstr("the link is down")));
    plc.run_for(3s);
    EXPECT_EQ(plc.value_at(1, 60), 0);
    EXPECT_THAT(plc.alarms(), IsEmpty());
}

TEST(SafeValue, ForAUnitThatNeverAnsweredEndsAMinuteAfterItsBlock) {
    VirtualPlc plc{rtu_link, writer("Mistyped", "Unit='9'")};
    plc.add_fault(9, {offline});
    plc.run_for(1s);
    plc.rig.reload(build_virtual(rtu_link, lamp));
    plc.run_for(55s);
    EXPECT_EQ(plc.alarms().size(), 1U);
    plc.run_for(10s);
    EXPECT_THAT(plc.alarms(), IsEmpty());
}

TEST(SafeValue, OfARemovedBlockIsGivenUpOnlyIfTheUnitNeverHadTheAddress) {
    for (const bool has_had_it : {false, true}) {
        VirtualPlc plc{rtu_link, lamp};
        plc.run_for(has_had_it ? 1s : 0s);
        plc.add_fault(1, {.kind = exception, .address = 60, .code = 2}, 5s);
        plc.run_for(1s);
        plc.rig.reload(build_virtual(rtu_link, reader("R", 1, 100)));

        plc.run_for(1s);
        EXPECT_EQ(plc.alarms().size(), has_had_it ? 1U : 0U);
        plc.run_for(10s);
        EXPECT_EQ(plc.value_at(1, 60), 0);
    }
}

TEST(SafeValue, IsSentIfTheBlockThatShouldTakeOverNeverWrites) {
    VirtualPlc plc{rtu_link, lamp};
    plc.run_for(1s);
    plc.rig.reload(build_virtual(rtu_link, writer("New", "Address='60' EN='FALSE'")));
    plc.run_for(4s);
    EXPECT_EQ(plc.value_at(1, 60), 1);
    plc.run_for(2s);
    EXPECT_EQ(plc.value_at(1, 60), 0);
}

TEST(SafeValue, GoesToEveryUnitAndAddressThatItsBlockHasWritten) {
    VirtualPlc plc{rtu_link, writer("Turns", "Unit='D2' Address='D4'")};
    for (const auto* target : {"D2=1 D4=5", "D2=2 D4=5", "D2=2 D4=6"}) {
        plc.rig.set(target);
        plc.rig.set("D0=1");
        plc.run_for(200ms);
    }
    const auto sum = [&] { return plc.value_at(1, 5) + plc.value_at(2, 5) + plc.value_at(2, 6); };
    EXPECT_EQ(sum(), 3);

    plc.rig.stop();
    plc.run_for(200ms);
    EXPECT_EQ(sum(), 0);
}

TEST(SafeValue, IsNotAcknowledgedByTheLateReplyToAnEarlierWrite) {
    VirtualPlc plc{rtu_link, lamp};
    plc.add_fault(1, {.kind = late_replies, .delay = 300ms}, 100ms);
    plc.add_fault(1, {silence_for_zero, 60}, 400ms);
    plc.run_for(100ms);
    plc.rig.stop();
    plc.run_for(3s);
    EXPECT_EQ(plc.value_at(1, 60), 0);
}

TEST(SafeValue, IsRepeatedIfAGatewayMayStillHoldAnEarlierWrite) {
    VirtualPlc plc{tcp_link, lamp};
    plc.run_for(1s);
    plc.add_fault({.kind = LinkFault::Kind::hangs, .delay = 3s});
    plc.run_for(1s);
    plc.rig.stop();

    plc.run_for(3s);
    EXPECT_EQ(plc.value_at(1, 60), 1);
    plc.run_for(8s);
    EXPECT_EQ(plc.value_at(1, 60), 0);
}

TEST(HungScan, MakesOutputsSafeUntilItRunsAgain) {
    VirtualPlc plc{rtu_link, lamp};
    plc.run_for(1s);
    plc.set_stalled(true);
    plc.run_for(100ms);
    EXPECT_EQ(plc.value_at(1, 60), 0);

    const auto writes = plc.writes_to(1, 60);
    plc.run_for(10s);
    EXPECT_EQ(plc.writes_to(1, 60), writes);

    plc.set_stalled(false);
    plc.rig.scan({});
    EXPECT_EQ(plc.rig.get("Lamp.Valid"), "0");
    plc.run_for(200ms);
    EXPECT_EQ(plc.value_at(1, 60), 1);
}

TEST(Valid, FallsWhenTheLinkTakesLongerThanItsTimeoutToOpen) {
    VirtualPlc plc{tcp_link, reader("R", 1, 100)};
    plc.run_for(1s);
    plc.add_fault({LinkFault::Kind::slow_to_connect}, 10s);
    plc.add_fault({LinkFault::Kind::closes_after_reply}, 100ms);
    plc.run_for(520ms);
    EXPECT_EQ(plc.rig.values("R.Valid R.ErrorCount"), "R.Valid=0 R.ErrorCount=0");
    plc.run_for(10s);
    EXPECT_EQ(plc.rig.get("R.Valid"), "1");
}

TEST(Valid, DoesNotRiseForACycleThatWasHeldUpBetweenTwoReads) {
    VirtualPlc plc{tcp_link, drive("Interval='T#1m'")};
    plc.field->on_send = [&](const modbus::Frame& frame) {
        if (to_hex(frame.pdu.bytes()) == "04 01 2C 00 02") {
            plc.add_fault({LinkFault::Kind::closes_after_reply}, 1ms);
            plc.add_fault({LinkFault::Kind::slow_to_connect}, 10s);
        }
    };
    plc.run_for(11s);
    EXPECT_EQ(plc.rig.values("Dev.DoneCount Dev.Valid"), "Dev.DoneCount=1 Dev.Valid=0");
}

TEST(Valid, FallsWhenTheIoThreadHangs) {
    VirtualPlc plc{rtu_link, reader("R", 1, 100)};
    plc.run_for(1s);
    plc.rig.scan({}, 900ms);
    EXPECT_EQ(plc.rig.get("R.Valid"), "1");
    plc.rig.scan({}, 200ms);
    EXPECT_EQ(plc.rig.get("R.Valid"), "0");
}

TEST(Valid, StaysBesideADeadUnitAndSilentAddresses) {
    for (const auto& link : {rtu_link, tcp_link}) {
        VirtualPlc plc{link, reader("A", 1, 900) + reader("B", 1, 910) + reader("C", 1, 920) +
                                 reader("Good", 1, 100) + reader("Dead", 2, 200) +
                                 reader("Far", 3, 300)};
        for (const int address : {900, 910, 920}) {
            plc.add_fault(1, {silence, static_cast<std::uint16_t>(address)});
        }
        plc.add_fault(2, {offline});

        plc.run_for(60s);
        EXPECT_EQ(plc.rig.values("Good.ErrorCount Far.ErrorCount A.ErrorCode"),
                  "Good.ErrorCount=0 Far.ErrorCount=0 A.ErrorCode=256");
        EXPECT_GT(std::stoi(plc.rig.get("Good.DoneCount")), 400);
        EXPECT_LT(plc.field->unit(1).requests[900], 20U);
        for (int scan = 0; scan < 1000; ++scan) {
            plc.run_for(VirtualPlc::scan_period);
            ASSERT_EQ(plc.rig.get("Far.Valid"), "1");
        }
    }
}

TEST(Profile, GivesItsOtherValuesAndWritesItsOutputsBesideASilentAddress) {
    VirtualPlc plc{rtu_link, drive()};
    plc.add_fault(1, {silence, 300});
    plc.run_for(30s);
    EXPECT_EQ(plc.rig.values("Dev.Battery[1] Dev.Valid Dev.ErrorCode"),
              "Dev.Battery[1]=1900 Dev.Valid=0 Dev.ErrorCode=256");
    EXPECT_GT(plc.writes_to(1, 20), 200U);
    EXPECT_EQ(plc.writes_to(1, 30), 1U);
}

TEST(Unit, ThatComesBackIsFoundAlthoughItIgnoresSomeOfItsRequests) {
    VirtualPlc plc{rtu_link, reader("A", 1, 900) + reader("B", 1, 910) +
                                 reader("Good", 1, 100, "Interval='T#2s'")};
    plc.add_fault(1, {silence, 900});
    plc.add_fault(1, {silence, 910});
    plc.add_fault(1, {offline}, 60s);
    plc.run_for(100s);
    EXPECT_EQ(plc.rig.get("Good.Valid"), "1");
}

TEST(Setting, IsWrittenOnceAfterEachOutageHoweverSlowThePolling) {
    for (const auto* attributes : {"timeout='200ms'", "timeout='200ms' retries='0'"}) {
        VirtualPlc plc{{.attributes = attributes}, drive("Interval='T#1m'")};
        plc.run_for(58s);
        for (std::size_t outages = 1; outages <= 5; ++outages) {
            plc.add_fault(1, {restart}, 6s);
            plc.run_for(180s);
            EXPECT_EQ(plc.value_at(1, 30), 25);
            EXPECT_EQ(plc.writes_to(1, 30), 1 + outages);
        }
    }
}

TEST(Setting, IsWrittenAgainAfterItsLinkWasDownBetweenTwoPolls) {
    VirtualPlc plc{tcp_link, drive("Interval='T#1h'")};
    plc.run_for(10s);
    plc.add_fault(1, {restart}, 3s);
    plc.add_fault({LinkFault::Kind::down}, 3s);
    plc.run_for(5s);
    EXPECT_EQ(plc.value_at(1, 30), 25);
}

TEST(Setting, IsNeverWrittenAgainAndAgain) {
    for (const auto kind : {garbled_reply, no_reply, restarts_after_setting}) {
        VirtualPlc plc{rtu_link, drive("Interval='T#1s'")};
        plc.add_fault(1, {kind, 30});
        plc.run_for(10min);
        EXPECT_LE(plc.writes_to(1, 30), 7U) << static_cast<int>(kind);
        EXPECT_EQ(plc.rig.values("Dev.Power[1]"), "Dev.Power[1]=1300");
    }
}

TEST(Reply, ThatFollowsException05OrIsDoubledLandsInNoOtherBlock) {
    for (const auto kind : {acknowledge, doubled_replies}) {
        VirtualPlc plc{rtu_link, reader("A", 1, 100) + reader("B", 1, 200)};
        plc.add_fault(1, {.kind = kind, .address = 100, .delay = 30ms});
        for (int scan = 0; scan < 100; ++scan) {
            plc.run_for(VirtualPlc::scan_period);
            ASSERT_NE(plc.rig.get("D200"), "1100");
        }
        EXPECT_EQ(plc.rig.values("D100 D200 A.ErrorCount"), "D100=1100 D200=1200 A.ErrorCount=0");
    }
}

TEST(Connection, ThatHangsIsReplacedWithinFourSecondsAtTheDefaults) {
    VirtualPlc plc{default_tcp_link, reader("R", 1, 100)};
    plc.run_for(1s);
    plc.add_fault({LinkFault::Kind::hangs});
    plc.run_for(4s);
    EXPECT_EQ(plc.field->connections, 2U);
    EXPECT_EQ(plc.rig.values("R.Valid R.ErrorCount"), "R.Valid=1 R.ErrorCount=1");
}

TEST(Connection, ThatTheDeviceClosesCostsNoPollAndWritesNoSettingAgain) {
    using enum LinkFault::Kind;
    for (const auto& [kind, delay] : {std::pair{closes_after_reply, 0ms},
                                      {closes_after_reply, 60ms},
                                      {closes_when_idle, 100ms}}) {
        VirtualPlc plc{{true, modbus::Framing::tcp, "retries='0'"}, drive("Interval='T#1s'")};
        plc.add_fault({.kind = kind, .delay = delay});
        plc.run_for(20s);
        EXPECT_EQ(plc.rig.values("Dev.DoneCount Dev.ErrorCount"),
                  "Dev.DoneCount=20 Dev.ErrorCount=0");
        EXPECT_EQ(plc.writes_to(1, 30), 1U);
    }
}

TEST(Connection, ThatOneRequestMakesTheDeviceCloseServesTheOthers) {
    VirtualPlc plc{tcp_link, reader("Bad", 1, 900) + reader("Good", 1, 100)};
    plc.add_fault(1, {closes_connection, 900});
    plc.run_for(30s);
    EXPECT_EQ(plc.rig.values("Good.ErrorCount Good.Valid Bad.Valid"),
              "Good.ErrorCount=0 Good.Valid=1 Bad.Valid=0");
}

} // namespace
} // namespace takt::test
