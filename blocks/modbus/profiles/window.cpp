#include "modbus/profiles/window.hpp"

#include "modbus/masters/numbers.hpp"

#include <bit>
#include <cstring>

namespace takt::modbus {
namespace {

std::size_t bytes_per_address(const Profile::Value& value) {
    return value.table == Profile::Table::reply ? 1 : 2;
}

unsigned raw_width(const Profile::Value& value) {
    if (value.bits) {
        return value.bits->count;
    }
    return value.type == &types::boolean ? 16 : value.type->bits();
}

} // namespace

Table wire_table(Profile::Table table) {
    switch (table) {
    case Profile::Table::coil:
        return Table::coils;
    case Profile::Table::discrete:
        return Table::discrete_inputs;
    case Profile::Table::input:
        return Table::input_registers;
    default:
        return Table::holding_registers;
    }
}

unsigned text_length(const Profile::Value& value) {
    return value.size * static_cast<unsigned>(bytes_per_address(value));
}

double ValueElement::number_of(std::uint64_t raw) const {
    if (value.type == &types::boolean) {
        return raw != 0 ? 1 : 0;
    }
    const auto number = to_number(value.type->kind, raw_width(value), raw);
    return value.scale ? number * *value.scale + value.offset : number;
}

std::uint64_t ValueElement::raw_of(double number) const {
    const auto unscaled = value.scale ? (number - value.offset) / *value.scale : number;
    return to_raw(value.type->kind, raw_width(value), unscaled);
}

void ValueElement::to_pin(std::uint64_t raw, std::byte* pin) const {
    const auto& type = value.pin_type();
    const bool is_verbatim = !value.scale && !value.bits && &type != &types::boolean;
    const auto stored = is_verbatim ? raw : to_raw(type.kind, type.bits(), number_of(raw));
    std::memcpy(pin, &stored, type.size);
}

std::uint64_t ValueElement::from_pin(const std::byte* pin) const {
    const auto& type = value.pin_type();
    std::uint64_t stored = 0;
    std::memcpy(&stored, pin, type.size);
    return !value.scale && !value.bits ? stored : raw_of(to_number(type.kind, type.bits(), stored));
}

bool Window::holds(ValueElement element) const {
    const auto address = element.value.address_of(element.index);
    const auto size = element.value.holds_bits() ? data_.size() * 8
                                                 : data_.size() / bytes_per_address(element.value);
    return address >= first_ && address + element.value.size <= first_ + size;
}

MutableBytes Window::bytes_of(ValueElement element) const {
    const auto unit = bytes_per_address(element.value);
    return data_.subspan((element.value.address_of(element.index) - first_) * unit,
                         element.value.size * unit);
}

// A single register always travels high byte first.
WordOrder Window::order_of(std::size_t size) const {
    return size > 2 ? order_ : WordOrder::abcd;
}

std::uint64_t Window::get_whole(ValueElement element) const {
    const auto bytes = bytes_of(element);
    std::array<std::uint8_t, sizeof(std::uint64_t)> copy{};
    std::ranges::copy(bytes, copy.begin());
    reorder(std::span{copy}.first(bytes.size()), order_of(bytes.size()));
    return std::bit_cast<std::uint64_t>(copy);
}

std::uint64_t Window::get(ValueElement element) const {
    if (element.value.holds_bits()) {
        return bit_at(data_, element.value.address_of(element.index) - first_) ? 1 : 0;
    }
    const auto bits = element.value.bits_of(element.index);
    return bits ? get_whole(element) >> bits->first & low_bits(bits->count) : get_whole(element);
}

void Window::set(ValueElement element, std::uint64_t raw) const {
    if (element.value.holds_bits()) {
        set_bit(data_, element.value.address_of(element.index) - first_, raw != 0);
        return;
    }
    if (const auto bits = element.value.bits_of(element.index)) {
        const auto mask = low_bits(bits->count) << bits->first;
        raw = (get_whole(element) & ~mask) | (raw << bits->first & mask);
    }

    const auto bytes = bytes_of(element);
    std::memcpy(bytes.data(), &raw, bytes.size());
    reorder(bytes, order_of(bytes.size()));
}

void Window::fill(ValueElement element) const {
    if (element.value.type->is_text()) {
        std::ranges::fill(bytes_of(element), std::uint8_t{0xFF});
    } else {
        set(element, ~std::uint64_t{0});
    }
}

void Window::get_text(ValueElement element, char* text) const {
    auto bytes = bytes_of(element);
    bytes = {bytes.begin(), std::ranges::find(bytes, 0)};
    while (!bytes.empty() && bytes.back() == ' ') {
        bytes = bytes.first(bytes.size() - 1);
    }

    for (const auto byte : bytes) {
        *text++ = byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '?';
    }
    *text = '\0';
}

void Window::set_text(ValueElement element, std::string_view text) const {
    const auto bytes = bytes_of(element);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        bytes[i] = i < text.size() ? static_cast<std::uint8_t>(text[i]) : 0;
    }
}

} // namespace takt::modbus
