#include "modbus/masters/data.hpp"

#include "modbus/masters/numbers.hpp"
#include "modbus/protocol/pdu.hpp"

#include <cstring>

namespace takt::modbus {

bool Data::is_like(const Data& other) const {
    return reference_.kind == other.reference_.kind &&
           (is_boolean() || reference_.element_size == other.reference_.element_size);
}

std::size_t Data::bits() const {
    switch (reference_.kind) {
    case TypeKind::boolean:
        return reference_.count;
    case TypeKind::signed_integer:
    case TypeKind::unsigned_integer:
    case TypeKind::bit_string:
        return bytes() * 8;
    default:
        return 0;
    }
}

std::size_t Data::bytes() const {
    if (is_boolean()) {
        return (std::size_t{reference_.count} + 15) / 16 * 2;
    }
    const bool is_wide_text = reference_.kind == TypeKind::wide_string;
    return is_wide_text ? 0 : std::size_t{reference_.count} * reference_.element_size;
}

Data Data::without_followers() const {
    auto first = reference_;
    first.count = first.is_address ? 1 : first.count;
    return Data{first};
}

std::size_t Data::value_size() const {
    return std::max<std::size_t>(reference_.element_size, 2);
}

MutableBytes Data::storage(Memory memory) const {
    const auto rest = memory.subspan(reference_.offset);
    return {reinterpret_cast<std::uint8_t*>(rest.data()), rest.size()};
}

void Data::get_bits(Memory memory, std::size_t count, MutableBytes wire) const {
    const auto stored = storage(memory);
    const bool spread = is_boolean() && reference_.element_size > 0;

    for (std::size_t i = 0; i < std::min(count, bits()); ++i) {
        set_bit(wire, i, spread ? stored[i] != 0 : bit_at(stored, reference_.first_bit + i));
    }
}

void Data::set_bits(Memory memory, std::size_t count, Bytes wire) const {
    const auto stored = storage(memory);
    const bool spread = is_boolean() && reference_.element_size > 0;

    for (std::size_t i = 0; i < std::min(count, bits()); ++i) {
        if (spread) {
            stored[i] = bit_at(wire, i) ? 1 : 0;
        } else {
            set_bit(stored, reference_.first_bit + i, bit_at(wire, i));
        }
    }
}

void Data::reorder_all(WordOrder order, MutableBytes values) const {
    const auto size = value_size();
    const bool is_bytes = !is_boolean() && reference_.element_size == 1;

    for (std::size_t i = 0; i + size <= values.size(); i += size) {
        // A pair of bytes in memory has its high one first, unlike a word.
        if (is_bytes) {
            std::swap(values[i], values[i + 1]);
        }
        reorder(values.subspan(i, size), order);
    }
}

void Data::get_bytes(Memory memory, WordOrder order, MutableBytes wire) const {
    if (is_boolean()) {
        get_bits(memory, wire.size() * 8, wire);
    } else {
        const auto stored = storage(memory).first(std::min(wire.size(), bytes()));
        std::copy(stored.begin(), is_text() ? std::ranges::find(stored, 0) : stored.end(),
                  wire.begin());
    }
    reorder_all(order, wire);
}

void Data::set_bytes(Memory memory, WordOrder order, Bytes wire) const {
    // An odd last byte is the first of a register.
    std::array<std::uint8_t, max_pdu_size + 1> copy{};
    std::ranges::copy(wire, copy.begin());
    const auto values = std::span{copy}.first((wire.size() + 1) / 2 * 2);
    reorder_all(order, values);

    if (is_boolean()) {
        set_bits(memory, values.size() * 8, values);
        return;
    }

    const auto size = std::min(reference_.element_size == 1 ? wire.size() : values.size(), bytes());
    std::ranges::copy(values.first(size), storage(memory).begin());
    if (is_text()) {
        storage(memory)[size] = 0;
    }
}

Data Data::filled_with(double number, Memory scratch) const {
    if (is_text()) {
        return {};
    }

    const auto size = std::max<std::uint8_t>(reference_.element_size, 1);
    const auto raw = to_raw(reference_.kind, size * 8U, number);
    const auto count = std::min<std::size_t>(reference_.count, scratch.size() / size);
    for (std::size_t i = 0; i < count; ++i) {
        std::memcpy(&scratch[i * size], &raw, size);
    }
    return Data{{0, static_cast<std::uint32_t>(count), reference_.kind, size}};
}

} // namespace takt::modbus
