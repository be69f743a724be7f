#include "modbus/protocol/request_receiver.hpp"

#include "wire/hex.hpp"

#include <gtest/gtest.h>

namespace takt::modbus {
namespace {

/// Unit 1 on a line. It spells what it hears: Request, Other message, Bad frame, oVerrun.
struct ListeningSlave {
    explicit ListeningSlave(Framing framing)
        : receiver{framing, [](std::uint8_t unit) { return unit == 1; }} {}

    void hear(Bytes bytes, Silence silence = Silence::none) {
        receiver.add(bytes);
        while (const auto next = receiver.next(silence)) {
            received += "ROBV"[static_cast<int>(next->kind)];
        }
    }

    RequestReceiver receiver;
    std::string received;
};

std::string rtu_of(std::uint8_t unit, std::string_view pdu) {
    return test::framed(Framing::rtu, unit, pdu) + " ";
}

TEST(RequestReceiver, FindsOurRequestAfterWhateverElseIsOnTheLine) {
    const auto ours = rtu_of(1, "03 00 00 00 01");
    const auto to_neighbour = rtu_of(2, "03 00 00 00 01");
    const std::string damaged = "01 03 00 00 00 01 84 0B ";

    const struct {
        std::string line;
        std::string at_once;
        std::string after_pause;
    } cases[] = {
        {ours + ours, "RR"},
        {to_neighbour + ours, "OR"},
        {to_neighbour + rtu_of(2, "03 02 00 07") + rtu_of(0, "06 00 00 00 01"), "OOR"},
        {to_neighbour + rtu_of(2, "83 02") + ours, "OOR"},
        {rtu_of(2, "10 00 00 00 01 02 00 07") + rtu_of(2, "10 00 00 00 01") + ours, "OOR"},
        {rtu_of(2, "03 0A 00 00 " + ours) + ours, "OR"},
        {rtu_of(1, "10 00 00 00 04 08 " + ours), "R"},
        {rtu_of(1, "41 01 02"), "R"},
        {"00 " + ours, "BR"},
        {"FF " + ours + "FF", "BR"},
        {damaged + damaged + ours, "BBR"},
        {"01 03 00 " + ours, "BR"},
        {damaged, "", "B"},
        {"01 10 00 00 00 20 40 " + ours, "", "BR"},
        {"01 10 00 00 00 20 40 " + ours + to_neighbour, "", "BO"},
        {rtu_of(1, "10 00 00 00 02 04 00 01"), "", "R"},
        {rtu_of(1, "03 00 00 00 01 55"), "", "R"},
    };
    for (const auto& [line, at_once, after_pause] : cases) {
        ListeningSlave slave{Framing::rtu};
        slave.hear(test::from_hex(line));
        EXPECT_EQ(slave.received, at_once) << line;
        slave.hear({}, Silence::pause);
        EXPECT_EQ(slave.received, at_once + after_pause) << line;
    }
}

TEST(RequestReceiver, WaitsThroughAPauseAtAnyByteButNotForEver) {
    for (const auto framing : {Framing::rtu, Framing::ascii}) {
        const auto frame =
            test::from_hex(test::framed(framing, 1, "10 00 00 00 02 04 01 02 03 04"));
        for (std::size_t cut = 1; cut < frame.size(); ++cut) {
            ListeningSlave slave{framing};
            slave.hear(Bytes{frame}.first(cut), Silence::pause);
            slave.hear(Bytes{frame}.subspan(cut));
            slave.hear(Bytes{frame}.first(cut), Silence::lasting);
            slave.hear(frame);
            EXPECT_EQ(slave.received, "RBR") << "cut at " << cut;
        }
    }
}

TEST(RequestReceiver, OutlastsEndlessNoise) {
    for (const auto framing : {Framing::rtu, Framing::ascii}) {
        ListeningSlave slave{framing};
        const std::vector<std::uint8_t> noise(RequestReceiver::max_chunk, 0x55);
        slave.hear(std::array<std::uint8_t, 1>{':'});
        for (int i = 0; i < 10; ++i) {
            slave.hear(noise);
        }
        slave.hear(test::from_hex(test::framed(framing, 1, "07")));
        EXPECT_TRUE(slave.received.starts_with('V') && slave.received.ends_with('R'))
            << slave.received;
    }
}

} // namespace
} // namespace takt::modbus
