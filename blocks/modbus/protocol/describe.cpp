#include "modbus/protocol/describe.hpp"

#include "modbus/protocol/request.hpp"

#include <fmt/core.h>

namespace takt::modbus {
namespace {

/// The hex dump beside the description shows all values.
constexpr std::size_t max_values_shown = 16;

std::string describe_range(Range range) {
    return range.count == 1 ? fmt::format("{}", range.address)
                            : fmt::format("{}-{}", range.address, range.end() - 1);
}

std::string describe_values(Table table, Bytes data, std::size_t count) {
    std::string text;
    for (std::size_t i = 0; i < std::min(count, max_values_shown); ++i) {
        const int value = holds_bits(table) ? int{bit_at(data, i)} : word_at(data, i);
        text += fmt::format(" {}", value);
    }
    return count > max_values_shown ? text + " ..." : text;
}

std::string describe_data_request(const Function& function, Bytes pdu) {
    const auto request = parse_data_request(function, pdu);
    if (!request) {
        return ": illegal quantity or value";
    }

    const auto& [read, write, data] = *request;
    auto text = read ? " " + describe_range(*read) : "";
    if (!write) {
        return text;
    }

    text += (read ? ", write " : " ") + describe_range(*write);
    if (function.code == FunctionCode::mask_write_register) {
        return text + fmt::format(": AND {:04X}, OR {:04X}", word_at(data, 0), word_at(data, 1));
    }
    return text + " :=" + describe_values(write->table, data, write->count);
}

std::string describe_data_reply(const Function& function, Bytes pdu) {
    const auto table = *function.table;
    if (function.max_read > 0) {
        const auto data = pdu.subspan(2);
        const auto count = holds_bits(table) ? data.size() * 8 : data.size() / 2;
        return ":" + describe_values(table, data, count);
    }

    Reader reader{pdu.subspan(1)};
    const Range written{table, reader.word(),
                        function.max_write == 1 ? std::uint16_t{1} : reader.word()};
    return fmt::format(" {}: done", describe_range(written));
}

std::string describe_details(const Function& function, Direction direction, Bytes pdu) {
    if (!has_valid_size(direction, pdu)) {
        return ": wrong length";
    }
    if (function.table) {
        return direction == Direction::request ? describe_data_request(function, pdu)
                                               : describe_data_reply(function, pdu);
    }
    if (function.code == FunctionCode::diagnostics) {
        const auto sub_function = word_at(pdu.subspan(1), 0);
        return fmt::format(", sub-function {:02X}: {}", sub_function, to_hex(pdu.subspan(3)));
    }
    return pdu.size() > 1 ? ": " + to_hex(pdu.subspan(1)) : "";
}

std::string describe_function(std::uint8_t code) {
    const auto* function = find_function(code);
    return function != nullptr ? std::string{function->name} : fmt::format("function {:02X}", code);
}

} // namespace

std::string to_hex(Bytes bytes) {
    std::string text;
    for (const auto byte : bytes) {
        text += fmt::format("{}{:02X}", text.empty() ? "" : " ", byte);
    }
    return text;
}

std::string describe_pdu(Direction direction, Bytes pdu) {
    if (pdu.empty()) {
        return "empty";
    }
    if (direction == Direction::reply && (pdu[0] & exception_flag) != 0 && pdu.size() == 2) {
        return fmt::format("{}: exception {:02X}, {}", describe_function(pdu[0] ^ exception_flag),
                           pdu[1], name_of(Exception{pdu[1]}));
    }

    const auto* function = find_function(pdu[0]);
    return describe_function(pdu[0]) +
           (function != nullptr ? describe_details(*function, direction, pdu) : "");
}

std::string describe_frame(Framing framing, Direction direction, Bytes bytes) {
    const auto decoded =
        framing == Framing::rtu ? decode_whole_rtu(bytes) : decode(framing, direction, bytes);
    switch (decoded.status) {
    case Decoded::Status::complete:
        return fmt::format("unit {}: {}", decoded.frame.unit,
                           describe_pdu(direction, decoded.frame.pdu.bytes()));
    case Decoded::Status::incomplete:
        return "incomplete frame";
    case Decoded::Status::bad_checksum:
        return "bad checksum";
    default:
        return "malformed frame";
    }
}

} // namespace takt::modbus
