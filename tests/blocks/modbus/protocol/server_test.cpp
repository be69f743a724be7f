#include "modbus/protocol/server.hpp"

#include "wire/hex.hpp"
#include "wire/table_model.hpp"

#include <gtest/gtest.h>

#include <random>

namespace takt::modbus {
namespace {

using test::from_hex;
using test::repeated;

struct Exchange {
    std::string request;
    std::string reply;
    Addressing addressing = Addressing::unicast;
};

class ModbusServerCore : public testing::Test {
protected:
    void expect(std::initializer_list<Exchange> exchanges) {
        for (const auto& [request, reply, addressing] : exchanges) {
            EXPECT_EQ(to_hex(server.answer(from_hex(request), addressing).bytes()), reply)
                << "in reply to " << request;
        }
    }

    test::TableModel model{3000};
    Server server{model};
};

TEST_F(ModbusServerCore, ChecksFunctionThenValuesThenAddresses) {
    expect({
        {"09", "89 01"},
        {"83 00 00 00 01", "83 01"},
        {"2B 0D 00 00", "AB 01"},
        {"01 FF FF 00 00", "81 03"},
        {"01 00 00 07 D1", "81 03"},
        {"03 FF FF 00 7E", "83 03"},
        {"03 00 00 00", "83 03"},
        {"03 00 00 00 01 00", "83 03"},
        {"05 FF FF 00 01", "85 03"},
        {"07 00", "87 03"},
        {"0F 00 00 00 09 01 FF", "8F 03"},
        {"0F 00 00 07 B1 F7" + repeated(247), "8F 03"},
        {"10 00 00 00 02 02 00 01", "90 03"},
        {"10 00 00 00 01 02 00", "90 03"},
        {"10 00 00 00 00 00", "90 03"},
        {"17 00 00 00 7E 00 00 00 01 02 00 01", "97 03"},
        {"02 0B B7 00 02", "82 02"},
        {"04 FF FF 00 02", "84 02"},
        {"06 0B B8 00 01", "86 02"},
        {"10 0B B7 00 02 04 00 01 00 02", "90 02"},
        {"16 0B B8 00 00 00 01", "96 02"},
        {"17 0B B8 00 01 00 00 00 01 02 00 01", "97 02"},
    });
    EXPECT_EQ(model.writes, 0U);
}

TEST_F(ModbusServerCore, ServesTheLargestQuantities) {
    expect({
        {"0F 00 00 07 B0 F6" + repeated(246, "FF"), "0F 00 00 07 B0"},
        {"01 00 00 07 D0", "01 FA" + repeated(246, "FF") + repeated(4)},
        {"10 00 00 00 7B F6" + repeated(123, "12 34"), "10 00 00 00 7B"},
        {"03 00 00 00 7D", "03 FA" + repeated(123, "12 34") + repeated(4)},
    });
}

TEST_F(ModbusServerCore, MasksARegisterAndWritesBeforeItReads) {
    expect({
        {"06 00 04 00 12", "06 00 04 00 12"},
        {"16 00 04 00 F2 00 25", "16 00 04 00 F2 00 25"},
        {"17 00 04 00 02 00 05 00 01 02 AB CD", "17 04 00 17 AB CD"},
    });
}

TEST_F(ModbusServerCore, KeepsToADevicesOwnRules) {
    server.rules() = {.functions = FunctionSet::read_only(), .max_registers = 2};
    expect({
        {"03 00 00 00 02", "03 04 00 00 00 00"},
        {"03 00 00 00 03", "83 03"},
        {"05 00 00 FF 00", "85 01"},
        {"17 00 04 00 02 00 05 00 01 02 AB CD", "97 01"},
    });
}

TEST_F(ModbusServerCore, ObeysABroadcastWriteInSilence) {
    expect({
        {"06 00 01 00 07", "", Addressing::broadcast},
        {"06 FF FF 00 07", "", Addressing::broadcast},
        {"17 00 00 00 01 00 01 00 01 02 00 09", "", Addressing::broadcast},
        {"03 00 01 00 01", "03 02 00 07"},
        {"08 00 0F 00 00", "08 00 0F 00 03"},
    });
}

TEST_F(ModbusServerCore, CountsEachKindOfMessage) {
    server.note_other_message();
    server.note_bad_frame();
    server.note_bad_frame();
    server.note_overrun();
    model.failure = Exception::server_device_busy;
    expect({
        {"03 00 00 00 01", "83 06"},
        {"08 00 0B 00 00", "08 00 0B 00 03"},
        {"08 00 0C 00 00", "08 00 0C 00 02"},
        {"08 00 0D 00 00", "08 00 0D 00 01"},
        {"08 00 0E 00 00", "08 00 0E 00 05"},
        {"08 00 0F 00 00", "08 00 0F 00 00"},
        {"08 00 10 00 00", "08 00 10 00 00"},
        {"08 00 11 00 00", "08 00 11 00 01"},
        {"08 00 12 00 00", "08 00 12 00 01"},
        {"08 00 02 00 00", "08 00 02 00 00"},
        {"0B", "0B 00 00 00 09"},
        {"0B", "0B 00 00 00 09"},
        {"08 00 03 0A 00", "88 01"},
        {"08 00 0A 00 01", "88 03"},
        {"08 00 0B 00 01", "88 03"},
        {"08 00 0A 00 00", "08 00 0A 00 00"},
        {"0B", "0B 00 00 00 00"},
        {"08 00 0B 00 00", "08 00 0B 00 02"},
    });
}

TEST_F(ModbusServerCore, OnlyARestartEndsListenOnlyMode) {
    expect({
        {"08 00 04 00 00", ""},
        {"06 00 00 00 01", ""},
        {"08 00 01 00 00", ""},
        {"0C", "0C 0F 00 00 00 00 00 01 80 00 60 A0 60 A0 04 40 80"},
        {"08 00 01 12 34", "88 03"},
        {"08 00 01 FF 00", "08 00 01 FF 00"},
        {"0C", "0C 08 00 00 00 00 00 01 80 00"},
    });
    EXPECT_EQ(model.writes, 0U);
}

TEST_F(ModbusServerCore, LogsTheLatest64EventsNewestFirst) {
    for (int i = 0; i < 40; ++i) {
        expect({{"07", "07 00"}});
    }
    server.note_overrun();
    server.note_bad_frame();
    expect({{"09", "89 01"}, {"06 00 00 00 01", "", Addressing::broadcast}});
    model.failure = Exception::server_device_failure;
    expect({
        {"07", "87 04"},
        {"0C",
         "0C 46 00 00 00 29 00 2C 80 42 80 40 C0 41 80 82 90" + repeated(27, "40 80") + " 40"},
    });
}

TEST_F(ModbusServerCore, IdentifiesItself) {
    server.rules().identity = {"V", "PC", "1", "", "N", "", std::string(300, 'A'), 9};
    expect({
        {"11", "11 04 09 FF 50 43"},
        {"2B 0E 01 00", "2B 0E 01 82 00 00 03 00 01 56 01 02 50 43 02 01 31"},
        {"2B 0E 01 77", "2B 0E 01 82 00 00 03 00 01 56 01 02 50 43 02 01 31"},
        {"2B 0E 02 02", "2B 0E 02 82 FF 06 02 02 01 31 04 01 4E"},
        {"2B 0E 02 06", "2B 0E 02 82 00 00 01 06 F4" + repeated(244, "41")},
        {"2B 0E 04 04", "2B 0E 04 82 00 00 01 04 01 4E"},
        {"2B 0E 04 03", "AB 02"},
        {"2B 0E 05 00", "AB 03"},
    });
}

TEST_F(ModbusServerCore, AnswersAnyRequestWellAndWritesOnlyWhenItSaysSo) {
    std::mt19937 random{2};
    for (int round = 0; round < 20000; ++round) {
        Pdu request;
        request.put_byte(all_functions()[random() % all_functions().size()].number());
        for (auto left = random() % 12; left > 0; --left) {
            request.put_byte(random() % 4 == 0 ? random() : random() % 3);
        }

        const auto writes = model.writes;
        const auto reply = Server{model}.answer(request.bytes());
        ASSERT_FALSE(describe_pdu(Direction::request, request.bytes()).empty());
        if (!reply.empty()) {
            ASSERT_TRUE(has_valid_size(Direction::reply, reply.bytes())) << to_hex(request.bytes());
            ASSERT_TRUE(reply[0] == request[0] || model.writes == writes);
        }
    }
}

} // namespace
} // namespace takt::modbus
