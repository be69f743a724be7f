// Every worked example of the manuals, in the server's role.

#include "modbus/protocol/server.hpp"
#include "wire/hex.hpp"
#include "wire/table_model.hpp"

#include <gtest/gtest.h>

namespace takt::modbus {
namespace {

using test::from_hex;

/// The manuals' frames are taken apart by position, so that the decoder is not its own witness.
Frame frame_of_example(const std::string& framing, const std::string& hex) {
    const auto all = from_hex(hex);
    const Bytes bytes{all};
    if (framing == "rtu") {
        return {0, bytes[0], Pdu{bytes.subspan(1, bytes.size() - 3)}};
    }
    return framing == "tcp" ? Frame{0, bytes[6], Pdu{bytes.subspan(7)}} : Frame{0, 1, Pdu{bytes}};
}

Table table_of_example(std::uint8_t function) {
    switch (function) {
    case 0x01:
    case 0x05:
    case 0x0F:
        return Table::coils;
    case 0x02:
        return Table::discrete_inputs;
    case 0x04:
        return Table::input_registers;
    default:
        return Table::holding_registers;
    }
}

/// A device in the state that a row's reply shows.
struct ExampleDevice {
    ExampleDevice(const Pdu& request, const Pdu& reply) {
        const auto function = request[0];
        const auto asked = request.bytes().subspan(1);
        const auto given = reply.bytes().subspan(1);
        if (reply[0] != function) {
            model[table_of_example(function)].clear();
        } else if (function <= 0x04) {
            model.write({table_of_example(function), word_at(asked, 0), word_at(asked, 1)},
                        given.subspan(1));
        } else if (function == 0x07) {
            model.write({Table::coils, 0, 8}, given);
        } else if (function == 0x0B) {
            server.counters().events = word_at(given, 1);
        }
    }

    /// Whether what a request asks to be written is there.
    bool has_carried_out(const Pdu& request) {
        const auto function = request[0];
        const auto asked = request.bytes().subspan(1);
        auto& table = model[table_of_example(function)];
        if (function == 0x05 || function == 0x06) {
            return table[word_at(asked, 0)] == (function == 0x05 ? 1 : word_at(asked, 1));
        }
        if (function == 0x0F || function == 0x10) {
            std::vector<std::uint8_t> held(asked[4]);
            model.read({table_of_example(function), word_at(asked, 0), word_at(asked, 1)}, held);
            return std::ranges::equal(held, asked.subspan(5));
        }
        return true;
    }

    test::TableModel model{8000};
    Server server{model};
};

std::string serve_example(Framing framing, const std::string& hex, const Pdu& state) {
    const auto [status, size, request] = decode(framing, Direction::request, from_hex(hex));
    if (status != Decoded::Status::complete || size != from_hex(hex).size()) {
        return "not decoded";
    }

    ExampleDevice device{request.pdu, state};
    const auto reply = device.server.answer(request.pdu.bytes());
    EXPECT_TRUE(device.has_carried_out(request.pdu));
    return to_hex(encode(framing, {request.transaction, request.unit, reply}).bytes());
}

/// Gives the half that a row lacks: a read of what does not exist, or a reply of zeros.
test::WorkedExample completed(test::WorkedExample row) {
    if (row.request.empty()) {
        row.request = test::framed(Framing::rtu, 1, "04 00 00 00 01");
    }
    if (row.reply.empty()) {
        const auto size = static_cast<std::uint8_t>(2 * from_hex(row.request)[5]);
        row.reply =
            test::framed(Framing::rtu, 1, "04 " + to_hex(std::array{size}) + test::repeated(size));
    }
    return row;
}

TEST(WorkedExamples, AreAnsweredAsPrintedAndInEveryOtherFraming) {
    const auto rows = test::worked_examples();
    ASSERT_EQ(rows.size(), 50U);

    for (const auto& given : rows) {
        SCOPED_TRACE(given.meaning);
        const auto row = completed(given);
        const auto request = frame_of_example(row.framing, row.request);
        const auto reply = frame_of_example(row.framing, row.reply);
        if (request.pdu[0] == 0x0C) {
            continue; // The test below.
        }

        if (row.framing != "pdu") {
            const auto printed = row.framing == "rtu" ? Framing::rtu : Framing::tcp;
            EXPECT_EQ(serve_example(printed, row.request, reply.pdu), row.reply);
        }
        for (const auto framing : {Framing::rtu, Framing::ascii, Framing::tcp}) {
            EXPECT_EQ(serve_example(framing, to_hex(encode(framing, request).bytes()), reply.pdu),
                      to_hex(encode(framing, reply).bytes()));
        }
    }
}

// A server logs a request before it answers it, so its newest event is always a "received". The
// manual's log starts with 20, which is no event at all, and so cannot be the whole of a reply.
TEST(WorkedExamples, TheEventLogFollowsTheEventOfItsOwnRequest) {
    for (const auto framing : {Framing::rtu, Framing::ascii}) {
        test::TableModel model{0};
        Server server{model};
        server.counters() = {.bus_messages = 501, .events = 488};
        server.event_log().add(0x00);
        server.event_log().add(0x20);

        const auto request = from_hex(test::framed(framing, 5, "0C"));
        const auto decoded = decode(framing, Direction::request, request);
        EXPECT_EQ(to_hex(server.answer(decoded.frame.pdu.bytes()).bytes()),
                  "0C 09 00 00 01 E8 01 F6 80 20 00");
    }
    EXPECT_EQ(test::framed(Framing::rtu, 5, "0C"), "05 0C 02 E5");
    EXPECT_EQ(test::framed(Framing::rtu, 5, "0C 08 00 00 01 E8 01 F6 20 00"),
              "05 0C 08 00 00 01 E8 01 F6 20 00 29 1F");
}

} // namespace
} // namespace takt::modbus
