// The function codes, one table row each, shared by server, master and all framings. Any thread may
// use these.
#pragma once

#include "modbus/protocol/pdu.hpp"

#include <initializer_list>
#include <optional>

namespace takt::modbus {

enum class FunctionCode : std::uint8_t {
    read_coils = 0x01,
    read_discrete_inputs = 0x02,
    read_holding_registers = 0x03,
    read_input_registers = 0x04,
    write_single_coil = 0x05,
    write_single_register = 0x06,
    read_exception_status = 0x07,
    diagnostics = 0x08,
    get_event_counter = 0x0B,
    get_event_log = 0x0C,
    write_multiple_coils = 0x0F,
    write_multiple_registers = 0x10,
    report_server_id = 0x11,
    mask_write_register = 0x16,
    read_write_registers = 0x17,
    read_device_identification = 0x2B,
};

/// The sub-functions of function 08.
enum class SubFunction : std::uint16_t {
    return_query_data = 0x00,
    restart_communications = 0x01,
    return_diagnostic_register = 0x02,
    force_listen_only = 0x04,
    clear_counters = 0x0A,
    bus_message_count = 0x0B,
    bus_error_count = 0x0C,
    exception_count = 0x0D,
    server_message_count = 0x0E,
    no_response_count = 0x0F,
    negative_acknowledge_count = 0x10,
    busy_count = 0x11,
    overrun_count = 0x12,
};

/// The second byte of a request or a reply of function 2B that reads the identification.
inline constexpr std::uint8_t device_identification_type = 0x0E;

/// How long a PDU is. It has `head` bytes, its function code among them, and then its tail.
struct LengthRule {
    enum class Tail : std::uint8_t {
        none,
        counted, ///< As many bytes as the last of the head says.
        objects, ///< As many objects as the last of the head says: id, length and value each.
        echo,    ///< Any number for "return query data", and none for other sub-functions.
    };

    std::uint8_t head = 1;
    Tail tail = Tail::none;
};

struct Function {
    FunctionCode code{};
    std::string_view name; ///< "read holding registers"
    LengthRule request;
    LengthRule reply;
    std::optional<Table> table;  ///< Of the data that it reads or writes.
    std::uint16_t max_read = 0;  ///< The most items in one request; 0 if it reads none.
    std::uint16_t max_write = 0; ///< Likewise.

    constexpr std::uint8_t number() const { return static_cast<std::uint8_t>(code); }

    /// Diagnostics can restart or silence a device, though they write no data.
    constexpr bool only_reads() const {
        return max_write == 0 && code != FunctionCode::diagnostics;
    }

    /// Whether it makes sense without a reply.
    constexpr bool may_be_broadcast() const {
        return code == FunctionCode::diagnostics || (max_write > 0 && max_read == 0);
    }
};

std::span<const Function> all_functions();

/// Null for a code that is not in the table.
const Function* find_function(std::uint8_t code);

/// Whether a request of any length is one of function 08, with this sub-function.
bool is_diagnostic(Bytes request, SubFunction sub_function);

/// What the first bytes of a PDU tell of its size.
struct PduSize {
    enum class Kind : std::uint8_t {
        exact,
        incomplete, ///< More bytes will tell.
        open,       ///< No rule tells: only the framing can.
    };

    Kind kind{};
    std::size_t size = 0; ///< The least that it can be, unless it is exact.
};

/// `start` may be shorter or longer than the PDU. Exception replies are known too.
PduSize pdu_size(Direction direction, Bytes start);

/// Whether a whole PDU is as long as its function's rule asks.
bool has_valid_size(Direction direction, Bytes pdu);

/// The function codes that a server offers.
class FunctionSet {
public:
    constexpr FunctionSet() = default;

    constexpr FunctionSet(std::initializer_list<FunctionCode> codes) {
        for (const auto code : codes) {
            add(code);
        }
    }

    static FunctionSet all();

    /// All but those that write coils or registers.
    static FunctionSet read_only();

    constexpr void add(FunctionCode code) { bits_ |= bit_of(code); }
    constexpr bool contains(FunctionCode code) const { return (bits_ & bit_of(code)) != 0; }

private:
    static constexpr std::uint64_t bit_of(FunctionCode code) {
        const auto number = static_cast<unsigned>(code);
        return number < 64 ? std::uint64_t{1} << number : 0;
    }

    std::uint64_t bits_ = 0;
};

} // namespace takt::modbus
