#include "modbus/protocol/checksum.hpp"
#include "modbus/protocol/functions.hpp"
#include "wire/hex.hpp"

#include <gtest/gtest.h>

#include <random>

namespace takt::modbus {
namespace {

using test::from_hex;
using Status = Decoded::Status;

constexpr Framing all_framings[] = {Framing::rtu, Framing::ascii, Framing::tcp};

std::vector<std::uint8_t> bytes_of(std::string_view text) {
    return {text.begin(), text.end()};
}

TEST(Framing, AsciiWritesDigitsBetweenAColonAndALineEnd) {
    const auto adu = encode(Framing::ascii, {0, 1, Pdu{from_hex("04 00 00 00 01")}});
    EXPECT_EQ(std::string(adu.begin(), adu.end()), ":010400000001FA\r\n");
}

TEST(Framing, EveryFunctionEndsWhereItsRuleSays) {
    const std::pair<Direction, const char*> pdus[] = {
        {Direction::request, "01 00 13 00 25"},
        {Direction::request, "07"},
        {Direction::request, "08 00 00 01 02 03 04 05 06"},
        {Direction::request, "08 00 0B 00 00"},
        {Direction::request, "0F 00 13 00 0B 02 D1 05"},
        {Direction::request, "16 00 04 00 F2 00 25"},
        {Direction::request, "17 00 03 00 06 00 0E 00 01 02 00 FF"},
        {Direction::request, "2B 0E 01 00"},
        {Direction::request, "41 01 02 03"},
        {Direction::reply, "03 04 00 01 00 02"},
        {Direction::reply, "0C 08 00 00 01 E8 01 F6 20 00"},
        {Direction::reply, "11 02 01 FF"},
        {Direction::reply, "2B 0E 01 01 00 00 02 00 01 41 01 02 42 43"},
        {Direction::reply, "C1 01"},
    };
    for (const auto framing : all_framings) {
        for (const auto& [direction, pdu] : pdus) {
            SCOPED_TRACE(pdu);
            const Frame frame{0, 17, Pdu{from_hex(pdu)}};
            auto adu = encode(framing, frame);
            const auto size = adu.size();
            EXPECT_EQ(size, frame_size(framing, frame.pdu.size()));

            for (std::size_t cut = 0; cut < size; ++cut) {
                EXPECT_EQ(decode(framing, direction, adu.bytes().first(cut)).status,
                          Status::incomplete);
            }

            const auto decoded = decode(framing, direction, adu.put_word(0xFF00).bytes());
            EXPECT_EQ(decoded.status, Status::complete);
            EXPECT_EQ(decoded.size, size);
            EXPECT_TRUE(decoded.frame == frame);
        }
    }
}

TEST(Framing, AFrameWithoutALengthRuleKeepsItsLastByteWhateverItsChecksum) {
    for (const auto* start : {"08 00 00 12 34 56", "41 12"}) {
        for (unsigned last = 0; last < 256; ++last) {
            Frame frame{0, 1, Pdu{from_hex(start)}};
            frame.pdu.put_byte(last);
            const auto adu = encode(Framing::rtu, frame);
            ASSERT_TRUE(decode(Framing::rtu, Direction::reply, adu.bytes()).frame == frame)
                << to_hex(adu.bytes());
        }
    }
}

TEST(Framing, SaysWhatIsWrongAndHowMuchToSkip) {
    const struct {
        Framing framing;
        std::vector<std::uint8_t> bytes;
        Status status;
        std::size_t size;
    } cases[] = {
        {Framing::rtu, from_hex("01 04 00 00 00 01 31 CB"), Status::bad_checksum, 8},
        {Framing::rtu, from_hex("01 10 00 00 00 7F FE"), Status::malformed, 1},
        {Framing::ascii, bytes_of(":010400000001fa\r\n"), Status::complete, 17},
        {Framing::ascii, bytes_of(":010400000001FB\r\n"), Status::bad_checksum, 17},
        {Framing::ascii, bytes_of(":01040000000-FA\r\n"), Status::malformed, 17},
        {Framing::ascii, bytes_of(":010400000001FA\n"), Status::malformed, 16},
        {Framing::ascii, bytes_of(":01FF\r\n"), Status::malformed, 7},
        {Framing::ascii, bytes_of(":0104:0104"), Status::malformed, 5},
        {Framing::ascii, bytes_of("\r\n:01"), Status::malformed, 2},
        {Framing::tcp, from_hex("00 00 00 01 00 06"), Status::malformed, 6},
        {Framing::tcp, from_hex("00 00 00 00 00 01 01"), Status::malformed, 7},
        {Framing::tcp, from_hex("00 00 00 00 00 FF"), Status::malformed, 6},
    };
    for (const auto& [framing, bytes, status, size] : cases) {
        const auto decoded = decode(framing, Direction::request, bytes);
        EXPECT_EQ(decoded.status, status) << to_hex(bytes);
        EXPECT_EQ(decoded.size, size) << to_hex(bytes);
    }
}

TEST(Framing, NeverWaitsForMoreThanTheLongestFrame) {
    std::mt19937 random{1};
    for (int round = 0; round < 500; ++round) {
        std::vector<std::uint8_t> noise(max_frame_size);
        std::ranges::generate(noise, [&] { return static_cast<std::uint8_t>(random() % 0x40); });
        for (const auto framing : all_framings) {
            for (const auto direction : {Direction::request, Direction::reply}) {
                const auto decoded = decode(framing, direction, noise);
                ASSERT_NE(decoded.status, Status::incomplete) << to_hex(noise);
                ASSERT_TRUE(decoded.size >= 1 && decoded.size <= noise.size()) << to_hex(noise);
            }
        }
    }
}

TEST(Describe, PutsAFrameInWords) {
    const std::tuple<Direction, const char*, const char*> cases[] = {
        {Direction::request, "03 00 6B 00 03", "read holding registers 107-109"},
        {Direction::reply, "03 06 03 E8 01 F4 00 0A", "read holding registers: 1000 500 10"},
        {Direction::request, "05 00 95 FF 00", "write single coil 149 := 1"},
        {Direction::request, "0F 00 13 00 03 01 05", "write multiple coils 19-21 := 1 0 1"},
        {Direction::reply, "10 00 13 00 03", "write multiple registers 19-21: done"},
        {Direction::request, "16 00 04 00 F2 00 25", "mask write register 4: AND 00F2, OR 0025"},
        {Direction::request, "17 00 03 00 02 00 0E 00 01 02 00 FF",
         "read/write registers 3-4, write 14 := 255"},
        {Direction::request, "08 00 0B 00 00", "diagnostics, sub-function 0B: 00 00"},
        {Direction::reply, "84 02", "read input registers: exception 02, illegal data address"},
        {Direction::request, "03 00 00 00 00", "read holding registers: illegal quantity or value"},
        {Direction::request, "03 00", "read holding registers: wrong length"},
        {Direction::request, "41 00", "function 41"},
    };
    for (const auto& [direction, pdu, text] : cases) {
        const auto frame = from_hex(test::framed(Framing::rtu, 6, pdu));
        EXPECT_EQ(describe_frame(Framing::rtu, direction, frame), std::string{"unit 6: "} + text);
    }
    EXPECT_EQ(describe_frame(Framing::rtu, Direction::request, from_hex("01 07 00 00")),
              "bad checksum");
}

} // namespace
} // namespace takt::modbus
