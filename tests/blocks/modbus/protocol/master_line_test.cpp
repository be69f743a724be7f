// One request at a time: finding its reply in what a real line delivers.
#include "master_rig.hpp"

#include "modbus/protocol/master/requests.hpp"
#include "modbus/protocol/request.hpp"

#include <gtest/gtest.h>
#include <random>

namespace takt::test {
namespace {

using modbus::ErrorCode;
using modbus::Framing;

constexpr auto read_one = "03 00 00 00 01";
constexpr auto one_value = "03 02 12 34";

std::string rtu_of(std::string_view pdu, std::uint8_t unit = 1) {
    return framed(Framing::rtu, unit, pdu);
}

std::string first_reply(const modbus::PollResult& report) {
    return to_hex(report.replies[0].bytes());
}

modbus::Frame example_frame(const WorkedExample& example, const std::string& hex) {
    const auto bytes = from_hex(hex);
    if (example.framing == "pdu") {
        return {0, 1, modbus::Pdu{bytes}};
    }
    return example.framing == "rtu" ? modbus::decode_whole_rtu(bytes).frame
                                    : decode(Framing::tcp, modbus::Direction::request, bytes).frame;
}

/// The request as the master's own builders make it from its address, count and data.
modbus::Pdu rebuilt(const modbus::Pdu& request) {
    const auto& function = *modbus::find_function(request[0]);
    if (!function.table) {
        return request;
    }
    const auto parsed = *parse_data_request(function, request.bytes());
    return parsed.read ? read_request(*parsed.read)
                       : write_request(function.code, *parsed.write, parsed.data);
}

void expect_master_follows(const WorkedExample& example, const modbus::LineRules& rules) {
    // The one row without a request is an exception to a read of input registers.
    const auto request = example.request.empty() ? modbus::Frame{0, 1, pdu_from("04 00 C8 00 01")}
                                                 : example_frame(example, example.request);
    const auto reply =
        example.reply.empty() ? modbus::Pdu{} : example_frame(example, example.reply).pdu;
    const bool as_printed = example.framing == "rtu" && rules.framing == Framing::rtu;

    VirtualLine line{rules};
    line.device = [&](const modbus::Frame&) {
        const auto hex = as_printed ? example.reply : line.reply(to_hex(reply.bytes()));
        return reply.empty() ? std::vector<Arrival>{} : std::vector<Arrival>{{30ms, hex}};
    };
    const auto report = line.ask(request.unit, to_hex(rebuilt(request.pdu).bytes()));

    EXPECT_EQ(line.sent[0].hex,
              as_printed && !example.request.empty()
                  ? example.request
                  : framed(rules.framing, request.unit, to_hex(request.pdu.bytes()), 1));
    if (reply.empty()) {
        EXPECT_EQ(report.error, ErrorCode::timeout);
    } else if ((reply[0] & modbus::exception_flag) != 0) {
        EXPECT_EQ(report.error, ErrorCode{reply[1]});
    } else {
        EXPECT_EQ(first_reply(report), to_hex(reply.bytes()));
    }
}

TEST(MasterLine, FollowsEveryWorkedExampleOnEveryKindOfLink) {
    auto ascii = serial_rules();
    ascii.framing = Framing::ascii;

    const auto examples = worked_examples();
    ASSERT_EQ(examples.size(), 50U);
    for (const auto& example : examples) {
        SCOPED_TRACE(example.meaning);
        for (const auto& rules :
             {serial_rules(), ascii, {.framing = Framing::tcp}, {.framing = Framing::rtu}}) {
            expect_master_follows(example, rules);
        }
    }
}

TEST(MasterLine, FindsTheEndOfRepliesWithoutAFixedLength) {
    for (const auto& [request, reply] :
         {std::pair{"11", "11 03 2A FF 41"},
          {"17 00 00 00 01 00 05 00 01 02 00 07", "17 02 00 09"},
          {"16 00 04 00 F2 00 25", "16 00 04 00 F2 00 25"},
          {"2B 0E 01 00", "2B 0E 01 01 00 00 02 00 01 41 01 02 42 43"},
          {"08 00 00 01 02 03 04", "08 00 00 01 02 03 04"},
          {"41 01", "41 05 06 07"}}) {
        VirtualLine line{serial_rules()};
        line.always_answer({{20ms, rtu_of(reply)}});
        EXPECT_EQ(first_reply(line.ask(1, request)), reply);
    }
}

TEST(MasterLine, JoinsAReplyThatComesInPieces) {
    const auto whole = rtu_of(one_value);
    for (std::size_t cut = 3; cut < whole.size(); cut += 3) {
        VirtualLine line{serial_rules(115200)};
        line.always_answer({{5ms, whole.substr(0, cut - 1)}, {25ms, whole.substr(cut)}});
        EXPECT_EQ(first_reply(line.ask(1, read_one)), one_value) << cut;
    }
}

TEST(MasterLine, SkipsAndCountsStrayBytes) {
    for (const std::string stray : {"00", "FF"}) {
        for (const auto& [reply, error] :
             {std::pair{one_value, ErrorCode::none}, {"83 02", ErrorCode{2}}}) {
            VirtualLine line{serial_rules()};
            line.always_answer({{10ms, stray}, {20ms, rtu_of(reply) + " " + stray}});
            EXPECT_EQ(line.ask(1, read_one).error, error);
            EXPECT_EQ(line.ask(1, read_one).error, error);
            EXPECT_EQ(line.master.discards().stray_bytes, 4U);
        }
    }
}

TEST(MasterLine, TakesNoFrameOutOfTheDataOfAReply) {
    const auto reply = "03 06 " + rtu_of("83 02") + " 00";
    const auto whole = rtu_of(reply);
    VirtualLine line{serial_rules()};
    line.always_answer({{10ms, whole.substr(0, 23)}, {30ms, whole.substr(24)}});
    EXPECT_EQ(first_reply(line.ask(1, "03 00 00 00 03")), reply);
}

TEST(MasterLine, DropsItsEcho) {
    auto rules = serial_rules();
    rules.echo = true;
    VirtualLine line{rules};

    line.always_answer({{20ms, rtu_of(read_one) + " " + rtu_of(one_value)}});
    EXPECT_EQ(first_reply(line.ask(1, read_one)), one_value);

    constexpr auto write = "06 00 01 00 07";
    line.always_answer({{5ms, rtu_of(write)}, {20ms, rtu_of(write)}});
    EXPECT_EQ(line.ask(1, write).error, ErrorCode::none);

    line.always_answer({{5ms, rtu_of(write)}});
    EXPECT_EQ(line.ask(1, write).error, ErrorCode::timeout);
    EXPECT_EQ(line.master.discards().stray_bytes, 0U);
}

TEST(MasterLine, NoticesAnEchoThatWasNotDeclaredAndDropsItWhileItLasts) {
    constexpr auto write = "06 00 01 00 07";
    VirtualLine line{serial_rules()};
    line.always_answer(
        {{5ms, "01 03 00"}, {9ms, rtu_of(read_one).substr(9)}, {20ms, rtu_of(one_value)}});
    line.ask(1, read_one);
    EXPECT_EQ(line.echoes, std::vector{true});
    EXPECT_EQ(first_reply(line.ask(1, read_one)), one_value);

    line.always_answer({{5ms, rtu_of(write)}});
    EXPECT_EQ(line.ask(1, write).error, ErrorCode::timeout);

    line.always_answer({{20ms, rtu_of(one_value)}});
    line.ask(1, read_one);
    EXPECT_EQ(first_reply(line.ask(1, read_one)), one_value);
}

TEST(MasterLine, SuspectsAnEchoWhenAWriteComesBackTwice) {
    constexpr auto write = "06 00 01 00 07";
    VirtualLine line{serial_rules()};
    line.always_answer({{5ms, rtu_of(write)}, {20ms, rtu_of(write)}});
    line.ask(1, write);
    line.run_for(50ms);
    EXPECT_EQ(line.echoes, std::vector{false});
}

TEST(MasterLine, NeverGivesALateReplyToAnotherRequest) {
    std::minstd_rand random{3};
    for (const unsigned retries : {0U, 1U, 2U}) {
        // Each reply names its address, takes up to twice the timeout, and may follow noise.
        VirtualLine line{serial_rules(9600, retries)};
        line.device = [&](const modbus::Frame& request) {
            const std::chrono::milliseconds delay{20 + random() % 380};
            std::vector<Arrival> arrivals{
                {delay, line.reply("03 02 00 0" + std::to_string(request.pdu[2]))}};
            if (random() % 4 == 0) {
                arrivals.push_back({5ms, "FF FF FF FF FF"});
            }
            return arrivals;
        };

        std::vector<std::pair<const Poll*, std::string>> polls;
        for (const std::uint8_t unit : {std::uint8_t{1}, std::uint8_t{2}}) {
            polls.emplace_back(&line.every(100ms, unit, "03 00 01 00 01"), "03 02 00 01");
            polls.emplace_back(&line.every(100ms, unit, "03 00 02 00 01"), "03 02 00 02");
        }

        while (line.elapsed() < 300s) {
            line.run_for(90ms);
            for (const auto& [poll, own] : polls) {
                const auto reply = poll->last.successes > 0 ? first_reply(poll->last) : "";
                ASSERT_TRUE(reply.empty() || reply == own) << line.elapsed().count();
            }
        }
        EXPECT_GT(polls.back().first->last.successes, 20U);
    }
}

TEST(MasterLine, KeepsQuietForTheGuardTimeAfterATimeoutAndItsLateReply) {
    VirtualLine line{serial_rules()};
    line.always_answer({{240ms, rtu_of(one_value)}});
    EXPECT_EQ(line.ask(1, read_one).error, ErrorCode::timeout);

    line.ask(2, read_one);
    EXPECT_EQ(line.sent[1].at, 240ms + 50ms);
}

TEST(MasterLine, DropsATcpReplyWithAnOldTransactionId) {
    VirtualLine line{{.framing = Framing::tcp, .timeout = 100ms, .retries = 0}};
    line.always_answer({});
    EXPECT_EQ(line.ask(1, read_one).error, ErrorCode::timeout);

    line.always_answer({{5ms, framed(Framing::tcp, 1, "03 02 00 01", 1)},
                        {9ms, framed(Framing::tcp, 1, one_value, 2)}});
    EXPECT_EQ(first_reply(line.ask(1, read_one)), one_value);
    EXPECT_EQ(line.master.discards().stray_frames, 1U);
}

TEST(MasterLine, DoubtsATcpStreamThatHasLostItsFraming) {
    VirtualLine line{{.framing = Framing::tcp, .retries = 0}};
    line.always_answer({{5ms, "FF FF FF FF FF FF FF FF"}});
    EXPECT_EQ(line.ask(1, read_one).error, ErrorCode::bad_frame);
    EXPECT_TRUE(line.master.doubts_connection());
}

TEST(MasterLine, AllowsForTheWireTimeOfRequestAndReply) {
    const auto rules = serial_rules(1200);
    const auto reply = "03 FA" + repeated(250);
    const auto wire = rules.character * (8 + 255);

    VirtualLine line{rules};
    line.always_answer({{wire + 199ms, rtu_of(reply)}});
    EXPECT_EQ(line.ask(1, "03 00 00 00 7D").error, ErrorCode::none);

    line.always_answer({{wire + 201ms, rtu_of(reply)}});
    EXPECT_EQ(line.ask(1, "03 00 00 00 7D").error, ErrorCode::timeout);
}

TEST(MasterLine, TakesAnInstantReplyAndStillKeepsTheGap) {
    VirtualLine line{serial_rules()};
    line.always_answer({{0ms, rtu_of(one_value)}});
    auto& poll = line.every(0ms, 1, read_one);

    line.run_for(10 * line.rules.gap + 1us);
    EXPECT_EQ(poll.last.successes, 11U);
    EXPECT_EQ(line.sent[1].at, line.rules.gap);
}

TEST(MasterLine, RefusesAReplyThatDoesNotAnswerTheRequest) {
    for (const auto& [request, reply] : std::vector<std::pair<std::string, std::string>>{
             {read_one, rtu_of(one_value, 2)},
             {read_one, rtu_of("04 02 12 34")},
             {read_one, rtu_of("84 02")},
             {read_one, rtu_of("03 04 12 34 56 78")},
             {read_one, rtu_of("03 00")},
             {read_one, "01 03 02 12 34 00 00"},
             {read_one, "01 03 02 12"},
             {"06 00 01 00 07", rtu_of("06 00 02 00 07")},
             {"10 00 01 00 01 02 00 07", rtu_of("10 00 01 00 02")}}) {
        VirtualLine line{serial_rules()};
        line.always_answer({{20ms, reply}});
        const auto report = line.ask(1, request);
        EXPECT_EQ(report.error, ErrorCode::bad_frame) << reply;
        EXPECT_EQ(first_reply(report), "") << reply;
    }
}

TEST(MasterLine, WaitsOutTheTurnaroundOnlyAfterABroadcast) {
    VirtualLine line{serial_rules(9600, 2)};
    line.always_answer({});
    EXPECT_EQ(line.ask(0, "06 00 01 00 07").error, ErrorCode::none);
    EXPECT_EQ(line.ask(1, "08 00 04 00 00").error, ErrorCode::none);
    line.ask(1, read_one);

    const auto frame = line.rules.character * 8 + line.rules.gap;
    EXPECT_EQ(line.sent[1].at, frame + 100ms);
    EXPECT_EQ(line.sent[2].at - line.sent[1].at, frame);
}

TEST(MasterLine, SendsUnits0And255AsGivenOnTcp) {
    VirtualLine line{{.framing = Framing::tcp}};
    line.device = [&](const modbus::Frame&) {
        return std::vector<Arrival>{{1ms, line.reply(one_value)}};
    };
    for (const std::uint8_t unit : {std::uint8_t{0}, std::uint8_t{255}}) {
        EXPECT_EQ(first_reply(line.ask(unit, read_one)), one_value);
        EXPECT_EQ(line.sent.back().frame.unit, unit);
    }
}

TEST(MasterLine, KnowsHowLongTheRestOfAReplyMustTake) {
    const auto rules = serial_rules();
    const struct {
        const char* arrived;
        int characters;
    } cases[] = {{"01", 0},    {"01 03", 22},   {"01 03 14 00", 20}, {"FF 01 03", 22},
                 {"01 83", 0}, {"02 03 14", 0}, {"01 03 02", 0}};

    for (const auto& [arrived, characters] : cases) {
        VirtualLine line{rules};
        line.always_answer({{20ms, arrived}});
        line.every(1s, 1, "03 00 00 00 0A");
        line.run_for(20ms);
        EXPECT_EQ(line.master.soonest_end(line.now()) - line.now(), characters * rules.character)
            << arrived;
    }
}

TEST(MasterLine, ListensAgainByTheTimeoutOfAReplyThatStartsTooLate) {
    VirtualLine line{serial_rules()};
    line.always_answer({{230ms, "01 03"}});
    line.every(1s, 1, "03 00 00 00 0A");
    line.run_for(230ms);
    EXPECT_EQ(line.master.soonest_end(line.now()), line.master.advance(line.now()));
}

TEST(MasterLine, RecoversFromAnyNoise) {
    std::minstd_rand random{7};
    for (const auto framing : {Framing::rtu, Framing::ascii}) {
        auto rules = serial_rules(115200);
        rules.framing = framing;
        VirtualLine line{rules};

        for (int round = 0; round < 30; ++round) {
            std::vector<std::uint8_t> noise(1 + random() % 2000);
            std::ranges::generate(noise, [&] { return static_cast<std::uint8_t>(random() % 64); });
            line.always_answer({{1ms, to_hex(noise)}});
            EXPECT_NE(line.ask(1, read_one).error, ErrorCode::none);

            line.always_answer({{1ms, framed(framing, 1, one_value)}});
            EXPECT_EQ(first_reply(line.ask(1, read_one)), one_value);
        }
    }
}

} // namespace
} // namespace takt::test
