#include "host/allocations.hpp"
#include "modbus/protocol/server.hpp"
#include "modbus/servers/image_model.hpp"
#include "wire/hex.hpp"

#include <gtest/gtest.h>

#include <cstring>
#include <thread>

namespace takt::io {
namespace {

using test::from_hex;
using test::to_hex;

class ImageHandOver : public testing::Test {
protected:
    ImageHandOver() {
        image->expose(0, areas::d.end());
        image->expect_changes(0, areas::d.offset_of(10000));
        scan();
    }

    void scan(const std::function<void()>& program = [] {}) {
        image->before_scan(memory, {});
        program();
        image->after_scan(memory, {});
    }

    std::string ask(std::string_view request) {
        return to_hex(server.answer(from_hex(request)).bytes());
    }

    template <class T = std::uint16_t>
    T get(const Area& area, std::uint32_t cell) {
        T value{};
        std::memcpy(&value, &memory[area.offset_of(cell)], sizeof value);
        return value;
    }

    template <class T = std::uint16_t>
    void set(const Area& area, std::uint32_t cell, std::type_identity_t<T> value) {
        std::memcpy(&memory[area.offset_of(cell)], &value, sizeof value);
    }

    std::vector<std::byte> memory{areas::end};
    std::unique_ptr<ProcessImage> image = std::make_unique<ProcessImage>();
    modbus::ImageModel model{*image, modbus::maps::cp2e};
    modbus::Server server{model};
};

TEST_F(ImageHandOver, ReadsComeFromTheLastFinishedScan) {
    scan([&] { set(areas::d, 7, 1); });
    scan([&] {
        set(areas::d, 7, 2);
        EXPECT_EQ(ask("03 00 07 00 01"), "03 02 00 01");
    });
    EXPECT_EQ(ask("03 00 07 00 01"), "03 02 00 02");
}

TEST_F(ImageHandOver, WhatNoScanChangesIsPublishedAfterAWriteAnEditOrAHalt) {
    const auto expect_steady = [&](std::string_view reply) {
        for (int i = 0; i < 5; ++i) {
            scan();
            EXPECT_EQ(ask("03 3A 97 00 01"), reply);
        }
    };
    expect_steady("03 02 00 00");

    ask("06 3A 97 00 01");
    expect_steady("03 02 00 01");

    set(areas::d, 14999, 2);
    image->edited(memory);
    expect_steady("03 02 00 02");

    image->halted(memory);
    set(areas::d, 14999, 3);
    expect_steady("03 02 00 03");
}

TEST_F(ImageHandOver, AWriteIsReadBackUntilTheProgramHasChangedIt) {
    ask("06 00 00 00 01");
    EXPECT_EQ(ask("03 00 00 00 02"), "03 04 00 01 00 00");
    EXPECT_EQ(get(areas::d, 0), 0);

    scan([&] {
        ask("06 00 01 00 02");
        EXPECT_EQ(ask("03 00 00 00 02"), "03 04 00 01 00 02");
        EXPECT_EQ(get(areas::d, 0), 1);
        EXPECT_EQ(get(areas::d, 1), 0);
        set(areas::d, 0, 9);
        set(areas::d, 1, 9);
    });
    EXPECT_EQ(ask("03 00 00 00 02"), "03 04 00 09 00 02");

    scan([&] { EXPECT_EQ(get(areas::d, 1), 2); });
    scan([&] { set(areas::d, 1, 3); });
    EXPECT_EQ(ask("03 00 00 00 02"), "03 04 00 09 00 03");
}

TEST_F(ImageHandOver, TakesAnyNumberOfWritesBetweenTwoScans) {
    for (std::size_t i = 0; i < 30000; ++i) {
        modbus::Pdu request;
        request.put_byte(0x06).put_word(i % 15000).put_word(i);
        ASSERT_TRUE(server.answer(request.bytes()) == request);
    }
    scan();
    for (std::uint32_t cell = 0; cell < 15000; ++cell) {
        ASSERT_EQ(get(areas::d, cell), 15000 + cell);
    }
}

TEST_F(ImageHandOver, WritingBitsLeavesTheirNeighboursToTheProgram) {
    scan([&] {
        ask("0F 00 13 00 01 01 FF");
        ask("05 00 18 00 00");
        ask("16 00 00 FF 0F 00 A0");
        set(areas::w, 1, 0x8101);
        set(areas::d, 0, 0x1234);
    });
    EXPECT_EQ(ask("01 00 10 00 10"), "01 02 09 80");

    scan();
    EXPECT_EQ(get(areas::w, 1), 0x8009);
    EXPECT_EQ(get(areas::d, 0), 0x12A4);
}

TEST_F(ImageHandOver, HaltingLandsWhatWasAcknowledgedAndRefusesTheRest) {
    ask("06 00 00 00 01");
    image->halted(memory);
    EXPECT_EQ(get(areas::d, 0), 1);
    EXPECT_EQ(ask("06 00 00 00 02"), "86 04");
    EXPECT_EQ(ask("03 00 00 00 01"), "83 04");
    EXPECT_EQ(ask("03 3A 98 00 01"), "83 02");
    EXPECT_EQ(ask("11"), "11 02 00 00");

    scan([&] { EXPECT_EQ(ask("03 00 00 00 01"), "83 04"); });
    EXPECT_EQ(ask("03 00 00 00 01"), "03 02 00 01");
}

TEST_F(ImageHandOver, TheOpenPlcMapPutsTheHighWordFirst) {
    model.set_map(modbus::maps::openplc);
    image->expose(areas::ix.offset, areas::end - areas::ix.offset);
    scan([&] {
        set<std::uint8_t>(areas::ix, 8 * 2 + 1, 1);
        set(areas::iw, 1023, 0x0102);
        set(areas::mw, 1023, 0x0304);
        set<std::uint32_t>(areas::md, 0, 0x11223344);
        set<std::uint64_t>(areas::ml, 1023, 0x0102030405060708);
    });
    EXPECT_EQ(ask("02 00 10 00 03"), "02 01 02");
    EXPECT_EQ(ask("04 03 FF 00 01"), "04 02 01 02");
    EXPECT_EQ(ask("04 03 FF 00 02"), "84 02");
    EXPECT_EQ(ask("03 07 FF 00 02"), "03 04 03 04 11 22");
    EXPECT_EQ(ask("03 1F FD 00 03"), "03 06 03 04 05 06 07 08");
    EXPECT_EQ(ask("03 1F FD 00 04"), "83 02");

    ask("10 0F FF 00 02 04 AA BB CC DD");
    ask("0F 00 09 00 02 01 02");
    scan();
    EXPECT_EQ(get<std::uint32_t>(areas::md, 1023), 0x0000AABBU);
    EXPECT_EQ(get<std::uint64_t>(areas::ml, 0), 0xCCDD000000000000);
    EXPECT_EQ(get<std::uint8_t>(areas::qx, 10), 1);
}

TEST_F(ImageHandOver, AnAddressThatTheProgramDoesNotUseKeepsWhatIsWritten) {
    model.set_map(modbus::maps::openplc);
    ask("06 04 64 12 34");
    for (int i = 0; i < 4; ++i) {
        scan();
        EXPECT_EQ(ask("03 04 64 00 01"), "03 02 12 34");
    }
}

TEST_F(ImageHandOver, NeitherSideAllocates) {
    const auto write = from_hex("10 00 00 00 7B F6" + test::repeated(246, "01"));
    const auto read = from_hex("03 00 00 00 7D");

    const auto before = test::allocations_of_this_thread();
    for (int i = 0; i < 3; ++i) {
        server.answer(write);
        server.answer(read);
        image->before_scan(memory, {});
        image->after_scan(memory, {});
    }
    image->halted(memory);
    EXPECT_EQ(test::allocations_of_this_thread(), before);
}

// The program flips D0 and D1 together. The client counts in D100 and D140, in one request.
TEST_F(ImageHandOver, NothingIsTornOrLostWhileBothThreadsRaceAndTheScanKeepsHalting) {
    std::atomic<std::uint16_t> acknowledged{0};
    std::jthread scanner{[&](const std::stop_token& stop) {
        for (unsigned count = 1; !stop.stop_requested(); ++count) {
            const auto due = acknowledged.load();
            scan([&] {
                ASSERT_GE(get(areas::d, 100), due);
                ASSERT_EQ(get(areas::d, 100), get(areas::d, 140));
                set<std::uint32_t>(areas::d, 0, ~get<std::uint32_t>(areas::d, 0));
            });
            if (count % 64 == 0) {
                image->halted(memory);
            }
        }
    }};

    const auto read = from_hex("03 00 00 00 65");
    for (std::uint16_t next = 1; next <= 5000;) {
        modbus::Pdu write{from_hex("10 00 64 00 29 52")};
        while (write.size() < 6 + 2 * 41) {
            write.put_word(next);
        }
        if (server.answer(write.bytes())[0] == 0x10) {
            acknowledged = next++;
        }

        if (const auto reply = server.answer(read); reply[0] == 0x03) {
            const auto values = reply.bytes().subspan(2);
            ASSERT_EQ(modbus::word_at(values, 0), modbus::word_at(values, 1));
            ASSERT_EQ(modbus::word_at(values, 100), acknowledged);
        }
    }
}

} // namespace
} // namespace takt::io
