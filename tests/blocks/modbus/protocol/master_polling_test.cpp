// Many requests on one line: intervals, retries, back-off, and the cycles of a block.
#include "master_rig.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

using Kind = modbus::PollStep::Kind;
using Requests = std::vector<std::string>;
using modbus::Health;

constexpr auto poll_request = "03 00 00 00 01";
constexpr auto switch_on = "05 00 01 FF 00";
constexpr auto switch_off = "05 00 01 00 00";

/// Every unit answers after 20 ms, but for `dead`, whose gateway may answer in its place.
void connect_units(VirtualLine& line, int dead = -1, bool through_gateway = false) {
    line.device = [&line, dead,
                   through_gateway](const modbus::Frame& request) -> std::vector<Arrival> {
        if (request.unit != dead) {
            return {{20ms, line.reply(request.pdu[0] == 3 ? "03 02 00 21"
                                                          : to_hex(request.pdu.bytes()))}};
        }
        if (through_gateway) {
            return {{900ms, line.reply("83 0B")}};
        }
        return {};
    };
}

modbus::PollCommand order_of(std::vector<modbus::PollStep> steps) {
    return {.unit = 1, .cyclic = true, .interval = 100ms, .steps = std::move(steps)};
}

TEST(MasterPolling, KeepsEachIntervalWithoutDriftAndWithoutABurstAfterAStall) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    auto& fast = line.every(100ms, 1, poll_request);
    auto& slow = line.every(1s, 2, poll_request);

    line.run_for(10s - 1ms);
    EXPECT_EQ(fast.last.successes, 100U);
    EXPECT_EQ(slow.last.successes, 10U);

    line.stall(5s);
    line.run_for(1s - 1ms);
    EXPECT_EQ(fast.last.successes, 110U);
}

TEST(MasterPolling, SharesAnOverloadedLineEvenly) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    auto& greedy = line.every(0ms, 1, poll_request);
    auto& other = line.every(10ms, 2, poll_request);

    line.run_for(10s);
    EXPECT_NEAR(greedy.last.successes, other.last.successes, 2);
    EXPECT_NEAR(static_cast<double>(line.sent.size()),
                static_cast<double>(10s / (20ms + line.rules.gap)), 1);
}

TEST(MasterPolling, RetriesSilenceButNoException) {
    VirtualLine line{serial_rules(9600, 2)};
    line.device = [&](const modbus::Frame&) {
        return line.sent.size() < 3 ? std::vector<Arrival>{}
                                    : std::vector<Arrival>{{20ms, line.reply("83 02")}};
    };
    EXPECT_EQ(line.ask(1, poll_request).error, modbus::ErrorCode{2});

    const auto traffic = line.master.traffic();
    EXPECT_EQ((std::array{traffic.requests, traffic.retries, traffic.timeouts, traffic.exceptions}),
              (std::array<std::uint64_t, 4>{3, 2, 2, 1}));
    EXPECT_EQ(line.master.units().at(1).response_time(), 20ms);
}

TEST(MasterPolling, LeavesTheOthersNineTenthsOfTheirPollsBesideADeadUnit) {
    struct Case {
        modbus::Framing framing;
        modbus::Duration timeout;
        modbus::Duration interval;
        bool through_gateway = false;
    };
    for (const auto& [framing, timeout, interval, through_gateway] :
         {Case{modbus::Framing::rtu, 1s, 100ms}, Case{modbus::Framing::rtu, 1s, 0ms},
          Case{modbus::Framing::rtu, 100ms, 50ms}, Case{modbus::Framing::tcp, 1s, 50ms},
          Case{modbus::Framing::tcp, 1s, 50ms, true}}) {
        auto rules =
            framing == modbus::Framing::rtu ? serial_rules(9600, 2) : modbus::LineRules{framing};
        rules.timeout = timeout;
        VirtualLine line{rules};
        connect_units(line, 2, through_gateway);

        auto& alive = line.every(interval, 1, poll_request);
        line.run_for(110s);
        const auto alone = alive.last.successes;

        auto& dead = line.every(100ms, 2, "03 00 00 00 7D");
        auto& neighbour = line.every(100ms, 2, poll_request);
        line.run_for(5s);
        const auto before = alive.last.successes;
        line.run_for(110s);
        EXPECT_GE((alive.last.successes - before) * 10, alone * 9) << timeout.count();
        EXPECT_GT(dead.last.failures, 100U);
        EXPECT_NE(neighbour.last.error, modbus::ErrorCode::none);

        line.master.remove(dead);
        connect_units(line);
        line.run_for(12s);
        EXPECT_EQ(neighbour.last.error, modbus::ErrorCode::none);
        EXPECT_EQ(line.health_changes, (std::vector{Health::up, Health::down, Health::up}));
    }
}

TEST(MasterPolling, ProbesALoneDeadUnitLessAndLessOftenDownToTenSeconds) {
    VirtualLine line{serial_rules()};
    line.every(100ms, 1, poll_request);
    line.run_for(120s);

    const auto& sent = line.sent;
    EXPECT_LT(sent[3].at - sent[2].at, 600ms);
    EXPECT_EQ((sent.back().at - sent[sent.size() - 2].at) / 1s, 10);
}

TEST(MasterPolling, BacksOffASilentRequestAloneButSendsItsNextValueAtOnce) {
    VirtualLine line{serial_rules(9600, 2)};
    line.device = [&](const modbus::Frame& request) -> std::vector<Arrival> {
        const auto hex = to_hex(request.pdu.bytes());
        if (hex == switch_on) {
            return {};
        }
        return {{20ms, line.reply(request.pdu[0] == 3 ? "03 02 00 21" : hex)}};
    };
    auto& output = line.add(order_of({{Kind::output, {}, pdu_from(switch_on)}}));
    auto& poll = line.every(100ms, 1, poll_request);

    line.run_for(60s);
    EXPECT_EQ(poll.last.failures, 0U);
    EXPECT_EQ(line.backed_off, Requests{switch_on});
    EXPECT_EQ(line.health_changes, std::vector{Health::up});

    output.order.steps[0].request = pdu_from(switch_off);
    line.follow(output);
    line.run_for(600ms);
    EXPECT_EQ(output.last.error, modbus::ErrorCode::none);
}

TEST(MasterPolling, RetriesAWriteWithItsLatestValue) {
    VirtualLine line{serial_rules(9600, 2)};
    auto& output = line.add(order_of({{Kind::output, {}, pdu_from(switch_on)}}));
    line.run_for(50ms);

    output.order.steps[0].request = pdu_from(switch_off);
    line.follow(output);
    line.run_for(450ms);
    EXPECT_EQ(line.take_requests(), (Requests{switch_on, switch_off}));
}

TEST(MasterPolling, FailsAtOnceWhileTheLinkIsDown) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    auto& poll = line.every(0ms, 1, poll_request);
    line.run_for(10ms);

    line.master.set_connection(modbus::Master::Connection::down, line.now());
    line.run_for(1s);
    EXPECT_EQ(poll.last.error, modbus::ErrorCode::link_down);
    EXPECT_LT(poll.last.failures, 60U);
    EXPECT_EQ(line.sent.size(), 1U);

    line.master.set_connection(modbus::Master::Connection::open, line.now());
    line.run_for(50ms);
    EXPECT_EQ(poll.last.error, modbus::ErrorCode::none);
}

TEST(MasterPolling, WritesOutputsOnChangeAndAtEachIntervalButSettingsOnlyOnChange) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    auto& poll = line.add(order_of({{Kind::setting, {}, pdu_from("06 00 09 00 01")},
                                    {Kind::output, {}, pdu_from(switch_on)},
                                    {Kind::poll, 10s, pdu_from(poll_request)}}));

    line.run_for(150ms);
    EXPECT_EQ(line.take_requests(),
              (Requests{"06 00 09 00 01", switch_on, poll_request, switch_on}));

    poll.order.steps[1].request = pdu_from(switch_off);
    line.follow(poll);
    line.run_for(1ms);
    EXPECT_EQ(line.take_requests(), Requests{switch_off});

    poll.order.steps[0].request = pdu_from("06 00 09 00 02");
    line.follow(poll);
    line.run_for(120ms);
    EXPECT_EQ(line.take_requests(), (Requests{"06 00 09 00 02", switch_off, poll_request}));
}

TEST(MasterPolling, WritesItsSettingsAgainToADeviceThatHasBeenAway) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    line.add(order_of({{Kind::setting, {}, pdu_from("06 00 09 00 01")},
                       {Kind::poll, {}, pdu_from(poll_request)}}));
    line.run_for(1s);

    connect_units(line, 1);
    line.run_for(3s);
    line.take_requests();
    connect_units(line);
    line.run_for(11s);
    EXPECT_EQ(std::ranges::count(line.take_requests(), "06 00 09 00 01"), 1);
}

TEST(MasterPolling, AnswersEveryTriggerThoughItHasOnlySettings) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    auto& poll = line.add(order_of({{Kind::setting, {}, pdu_from("06 00 09 00 01")}}));
    line.run_for(1s);
    EXPECT_EQ(line.sent.size(), 1U);

    ++poll.order.triggers;
    line.follow(poll);
    line.run_for(1s);
    EXPECT_EQ(poll.last.triggers, 1U);
}

TEST(MasterPolling, MakesNoRequestOnlyToFillAnInterval) {
    constexpr auto setting = "06 00 09 00 01";
    VirtualLine line{serial_rules()};
    connect_units(line);
    line.add(order_of({{Kind::identity, 10s, pdu_from(poll_request), pdu_from("03 02 00 21")},
                       {Kind::setting, {}, pdu_from(setting)}}));

    line.run_for(1s);
    EXPECT_EQ(line.take_requests(), (Requests{poll_request, setting, poll_request}));
    line.run_for(25s);
    EXPECT_EQ(line.take_requests(), Requests(2, poll_request));
}

TEST(MasterPolling, WritesNothingToAnotherModel) {
    VirtualLine line{serial_rules()};
    connect_units(line);
    auto& poll =
        line.add(order_of({{Kind::identity, 1s, pdu_from(poll_request), pdu_from("03 02 00 22")},
                           {Kind::output, {}, pdu_from(switch_on)}}));

    line.run_for(250ms);
    EXPECT_EQ(line.take_requests(), Requests(3, poll_request));
    EXPECT_EQ(poll.last.error, modbus::ErrorCode::wrong_device);
}

} // namespace
} // namespace takt::test
