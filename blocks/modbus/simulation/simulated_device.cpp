#include "modbus/simulation/simulated_device.hpp"

#include "base/names.hpp"
#include "modbus/profiles/plan.hpp"
#include "modbus/protocol/framing.hpp"

#include <cmath>
#include <numbers>

namespace takt::modbus {
namespace {

using Shape = Profile::Waveform::Shape;

constexpr unsigned address_count = 65536;

ServerRules rules_of(const Profile* profile) {
    ServerRules rules{
        .identity = {.vendor = "takt", .product_code = "simulated device", .revision = "1"}};
    if (profile == nullptr) {
        return rules;
    }

    rules.identity.model_name = profile->type;
    rules.max_bits = static_cast<std::uint16_t>(profile->max_bits);
    rules.max_registers = static_cast<std::uint16_t>(profile->max_registers);
    rules.functions = {};
    for (const auto function : profile->functions) {
        rules.functions.add(FunctionCode{function});
    }
    return rules;
}

/// The elements of an array are spread over the period, so that they can be told apart.
double waveform_value(ValueElement element, std::chrono::nanoseconds age) {
    const auto& waveform = element.value.waveform;
    const auto turns = std::chrono::duration<double>{age} / waveform.period + element.index * 0.15;
    const auto phase = turns - std::floor(turns);

    const auto share = waveform.shape == Shape::sine
                           ? (1 + std::sin(2 * std::numbers::pi * phase)) / 2
                       : waveform.shape == Shape::ramp ? phase
                                                       : std::floor(2 * phase);
    return waveform.low + share * (waveform.high - waveform.low);
}

} // namespace

SimulatedDevice::SimulatedDevice(DeviceKind kind)
    : kind_{std::move(kind)}, server_{*this, rules_of(kind_.profile.get())} {
    if (!kind_.profile) {
        mark(Table::coils, 0, address_count, readable | writable);
        mark(Table::holding_registers, 0, address_count, readable | writable);
        return;
    }

    for (const auto& value : kind_.profile->values) {
        if (value.table != Profile::Table::reply) {
            define(value);
        }
    }
}

SimulatedDevice::Cells& SimulatedDevice::cells_of(Table table) {
    const auto output = holds_bits(table) ? Table::coils : Table::holding_registers;
    return tables_.at(static_cast<std::size_t>(kind_.profile ? table : output));
}

Window SimulatedDevice::window_of(const Profile::Value& value) {
    return {cells_of(wire_table(value.table)).data, 0, kind_.order.value_or(kind_.profile->order)};
}

void SimulatedDevice::mark(Table table, unsigned address, unsigned count, unsigned flags) {
    auto& cells = cells_of(table);
    cells.flags.resize(std::max<std::size_t>(cells.flags.size(), address + count));
    cells.data.resize(data_size(table, cells.flags.size()));

    for (auto& cell : std::span{cells.flags}.subspan(address, count)) {
        cell |= static_cast<std::uint8_t>(flags);
    }
}

void SimulatedDevice::define(const Profile::Value& value) {
    const auto& parent = value.parent ? kind_.profile->values[*value.parent] : value;
    const unsigned flags = parent.write != Profile::Write::none ? readable | writable : readable;

    for (unsigned index = 0; index < value.count; ++index) {
        const ValueElement element{value, index};
        mark(wire_table(value.table), value.address_of(index), value.size, flags);

        // A zero would wipe out another view of the same register.
        if (value.type->is_text()) {
            window_of(value).set_text(element, value.waveform.text);
        } else if (value.waveform.shape == Shape::constant &&
                   element.raw_of(value.waveform.low) != 0) {
            window_of(value).set(element, element.raw_of(value.waveform.low));
        }
    }

    if (value.packed_after) {
        const auto first = kind_.parameters[*value.packed_after];
        mark(Table::input_registers, first, (value.count + 15) / 16, readable);
    }
}

Pdu SimulatedDevice::answer(Pdu request, Addressing addressing, std::chrono::nanoseconds age) {
    if (!kind_.profile) {
        return server_.answer(request.bytes(), addressing);
    }

    const auto& profile = *kind_.profile;
    if (frame_size(Framing::rtu, request.size()) > profile.max_request) {
        return {};
    }
    for (const auto& value : profile.values) {
        animate(value, age);
        pack_into_registers(value);
    }

    // Functions 02 and 04 follow 01 and 03.
    const bool diverted = profile.reads_inputs && (request[0] == 1 || request[0] == 3);
    if (diverted) {
        ++request[0];
    }
    auto reply = server_.answer(request.bytes(), addressing);
    if (diverted && !reply.empty()) {
        --reply[0];
    }
    return reply;
}

void SimulatedDevice::animate(const Profile::Value& value, std::chrono::nanoseconds age) {
    if (value.waveform.shape == Shape::constant || value.table == Profile::Table::reply) {
        return;
    }

    const auto& flags = cells_of(wire_table(value.table)).flags;
    for (unsigned index = 0; index < fitted_count(value, kind_.parameters); ++index) {
        const ValueElement element{value, index};
        if ((flags[value.address_of(index)] & held) == 0) {
            const auto number = value.waveform.shape == Shape::copy
                                    ? copy_of(kind_.profile->values[value.waveform.source], element)
                                    : waveform_value(element, age);
            window_of(value).set(element, element.raw_of(number));
        }
    }
}

// A single value copies an array of BOOLs as its bits.
double SimulatedDevice::copy_of(const Profile::Value& source, ValueElement element) {
    const auto number_at = [&](unsigned index) {
        const ValueElement from{source, index % source.count};
        return window_of(source).holds(from) ? from.number_of(window_of(source).get(from)) : 0;
    };
    if (element.value.is_array || source.type != &types::boolean) {
        return number_at(element.index);
    }

    double bits = 0;
    for (unsigned index = 0; index < source.count; ++index) {
        bits += std::ldexp(number_at(index), static_cast<int>(index));
    }
    return bits;
}

void SimulatedDevice::pack_into_registers(const Profile::Value& value) {
    if (!value.packed_after) {
        return;
    }

    auto& registers = cells_of(Table::input_registers).data;
    const std::size_t first_bit = std::size_t{16} * kind_.parameters[*value.packed_after];
    for (unsigned index = 0; index < fitted_count(value, kind_.parameters); ++index) {
        // A register's low bits are in its second byte.
        set_bit(registers, (first_bit + index) ^ 8, window_of(value).get({value, index}) != 0);
    }
}

bool SimulatedDevice::hold(std::string_view name, double number) {
    if (!kind_.profile) {
        return false;
    }

    bool found = false;
    for (const auto& value : kind_.profile->values) {
        if (value.name.empty() || value.table == Profile::Table::reply || value.type->is_text()) {
            continue;
        }
        for (unsigned index = 0; index < value.count; ++index) {
            const auto indexed = value.name + '[' + std::to_string(index + 1) + ']';
            if (same_name(name, value.name) || (value.is_array && same_name(name, indexed))) {
                const ValueElement element{value, index};
                window_of(value).set(element, element.raw_of(number));
                mark(wire_table(value.table), value.address_of(index), value.size, held);
                found = true;
            }
        }
    }
    return found;
}

Exception SimulatedDevice::check(Range range, Access access) {
    const auto& flags = cells_of(range.table).flags;
    const auto needed = access == Access::read ? readable : writable;

    const bool allowed = range.end() <= flags.size() &&
                         std::ranges::all_of(std::span{flags}.subspan(range.address, range.count),
                                             [&](auto cell) { return (cell & needed) != 0; });
    return allowed ? Exception::none : Exception::illegal_data_address;
}

void SimulatedDevice::read(Range range, MutableBytes data) {
    const auto& stored = cells_of(range.table).data;
    for (std::size_t i = 0; i < range.count; ++i) {
        if (holds_bits(range.table)) {
            set_bit(data, i, bit_at(stored, range.address + i));
        } else {
            set_word(data, i, word_at(stored, range.address + i));
        }
    }
}

Exception SimulatedDevice::write(Range range, Bytes data) {
    mark(range.table, range.address, range.count, held);

    auto& stored = cells_of(range.table).data;
    for (std::size_t i = 0; i < range.count; ++i) {
        if (holds_bits(range.table)) {
            set_bit(stored, range.address + i, bit_at(data, i));
        } else {
            set_word(stored, range.address + i, word_at(data, i));
        }
    }
    return Exception::none;
}

} // namespace takt::modbus
