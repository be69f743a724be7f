// The protocol data unit, a function code and its data, and the specification's
// terms for it. Any thread may use these.
#pragma once

#include "modbus/protocol/bytes.hpp"

#include <string_view>

namespace takt::modbus {

inline constexpr std::size_t max_pdu_size = 253;
using Pdu = Buffer<max_pdu_size>;

enum class Direction : std::uint8_t { request, reply };

enum class Table : std::uint8_t { coils, discrete_inputs, input_registers, holding_registers };

constexpr bool holds_bits(Table table) {
    return table == Table::coils || table == Table::discrete_inputs;
}

/// The bytes that `count` items of a table take on the wire.
constexpr std::size_t data_size(Table table, std::size_t count) {
    return holds_bits(table) ? (count + 7) / 8 : count * 2;
}

/// Consecutive items of one table. Addresses are the offsets on the wire, from 0.
struct Range {
    Table table{};
    std::uint16_t address = 0;
    std::uint16_t count = 0;

    constexpr std::uint32_t end() const { return std::uint32_t{address} + count; }
    constexpr std::size_t data_size() const { return modbus::data_size(table, count); }

    constexpr bool overlaps(Range other) const {
        return table == other.table && address < other.end() && other.address < end();
    }

    bool operator==(const Range&) const = default;
};

enum class Exception : std::uint8_t {
    none = 0x00,
    illegal_function = 0x01,
    illegal_data_address = 0x02,
    illegal_data_value = 0x03,
    server_device_failure = 0x04,
    acknowledge = 0x05,
    server_device_busy = 0x06,
    negative_acknowledge = 0x07,
    memory_parity_error = 0x08,
    gateway_path_unavailable = 0x0A,
    gateway_target_failed = 0x0B,
};

/// Set in the function code of an exception reply.
inline constexpr std::uint8_t exception_flag = 0x80;

/// On a serial line, the unit that every server obeys and none answers.
inline constexpr std::uint8_t broadcast_unit = 0;

/// The value with which function 05 switches a coil on. 0 switches it off.
inline constexpr std::uint16_t coil_on = 0xFF00;

Pdu exception_reply(std::uint8_t function, Exception exception);

/// "holding registers"
std::string_view name_of(Table table);

/// "illegal data address"
std::string_view name_of(Exception exception);

} // namespace takt::modbus
