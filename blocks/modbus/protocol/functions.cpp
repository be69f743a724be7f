#include "modbus/protocol/functions.hpp"

namespace takt::modbus {
namespace {

constexpr auto function_table = [] {
    using enum FunctionCode;
    using enum Table;
    using enum LengthRule::Tail;

    // clang-format off
    return std::to_array<Function>({
        // code                      name                          request        reply         table              read  write
        {read_coils,                 "read coils",                 {5},           {2, counted}, coils,             2000, 0},
        {read_discrete_inputs,       "read discrete inputs",       {5},           {2, counted}, discrete_inputs,   2000, 0},
        {read_holding_registers,     "read holding registers",     {5},           {2, counted}, holding_registers, 125,  0},
        {read_input_registers,       "read input registers",       {5},           {2, counted}, input_registers,   125,  0},
        {write_single_coil,          "write single coil",          {5},           {5},          coils,             0,    1},
        {write_single_register,      "write single register",      {5},           {5},          holding_registers, 0,    1},
        {read_exception_status,      "read exception status",      {1},           {2}},
        {diagnostics,                "diagnostics",                {5, echo},     {5, echo}},
        {get_event_counter,          "get event counter",          {1},           {5}},
        {get_event_log,              "get event log",              {1},           {2, counted}},
        {write_multiple_coils,       "write multiple coils",       {6, counted},  {5},          coils,             0,    1968},
        {write_multiple_registers,   "write multiple registers",   {6, counted},  {5},          holding_registers, 0,    123},
        {report_server_id,           "report server id",           {1},           {2, counted}},
        {mask_write_register,        "mask write register",        {7},           {7},          holding_registers, 0,    1},
        {read_write_registers,       "read/write registers",       {10, counted}, {2, counted}, holding_registers, 125,  121},
        {read_device_identification, "read device identification", {4},           {7, objects}},
    });
    // clang-format on
}();

constexpr std::size_t exception_reply_size = 2;

PduSize size_with_objects(Bytes start, std::size_t head) {
    std::size_t size = head;
    for (std::size_t left = start[head - 1]; left > 0; --left) {
        if (start.size() < size + 2) {
            return {PduSize::Kind::incomplete, size + 2};
        }
        size += std::size_t{2} + start[size + 1];
    }
    return {PduSize::Kind::exact, size};
}

PduSize size_by_rule(LengthRule rule, Bytes start) {
    using enum PduSize::Kind;
    if (rule.tail == LengthRule::Tail::none) {
        return {exact, rule.head};
    }
    if (start.size() < rule.head) {
        return {incomplete, rule.head};
    }

    if (rule.tail == LengthRule::Tail::counted) {
        return {exact, std::size_t{rule.head} + start[rule.head - 1U]};
    }
    if (rule.tail == LengthRule::Tail::objects) {
        return size_with_objects(start, rule.head);
    }
    const auto sub_function = SubFunction{word_at(start.subspan(1), 0)};
    return {sub_function == SubFunction::return_query_data ? open : exact, rule.head};
}

} // namespace

std::span<const Function> all_functions() {
    return function_table;
}

const Function* find_function(std::uint8_t code) {
    for (const auto& function : function_table) {
        if (function.number() == code) {
            return &function;
        }
    }
    return nullptr;
}

bool is_diagnostic(Bytes request, SubFunction sub_function) {
    Reader reader{request};
    const auto function = FunctionCode{reader.byte()};
    const auto asked = SubFunction{reader.word()};
    return reader.ok() && function == FunctionCode::diagnostics && asked == sub_function;
}

PduSize pdu_size(Direction direction, Bytes start) {
    using enum PduSize::Kind;
    if (start.empty()) {
        return {incomplete, 1};
    }
    if (direction == Direction::reply && (start[0] & exception_flag) != 0) {
        return {exact, exception_reply_size};
    }

    const auto* function = find_function(start[0]);
    if (function == nullptr) {
        return {open, 1};
    }

    // Function 2B carries other interfaces too, whose lengths are their own.
    if (function->code == FunctionCode::read_device_identification && start.size() > 1 &&
        start[1] != device_identification_type) {
        return {open, 2};
    }
    return size_by_rule(direction == Direction::request ? function->request : function->reply,
                        start);
}

bool has_valid_size(Direction direction, Bytes pdu) {
    const auto [kind, size] = pdu_size(direction, pdu);
    return kind == PduSize::Kind::open ? pdu.size() >= size
                                       : kind == PduSize::Kind::exact && pdu.size() == size;
}

FunctionSet FunctionSet::all() {
    FunctionSet set;
    for (const auto& function : function_table) {
        set.add(function.code);
    }
    return set;
}

FunctionSet FunctionSet::read_only() {
    FunctionSet set;
    for (const auto& function : function_table) {
        if (function.max_write == 0) {
            set.add(function.code);
        }
    }
    return set;
}

} // namespace takt::modbus
