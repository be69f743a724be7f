#include "modbus/masters/numbers.hpp"

#include <bit>
#include <cmath>

namespace takt::modbus {

static_assert(std::endian::native == std::endian::little);

void reorder(MutableBytes value, WordOrder order) noexcept {
    const bool high_word_first = order == WordOrder::abcd || order == WordOrder::badc;
    if (high_word_first) {
        std::ranges::reverse(value);
    }
    if (order == WordOrder::cdab || order == WordOrder::badc) {
        for (std::size_t i = 0; i + 1 < value.size(); i += 2) {
            std::swap(value[i], value[i + 1]);
        }
    }
}

double to_number(TypeKind kind, unsigned bits, std::uint64_t raw) noexcept {
    if (kind == TypeKind::real) {
        return bits == 64 ? std::bit_cast<double>(raw)
                          : std::bit_cast<float>(static_cast<std::uint32_t>(raw));
    }
    if (kind == TypeKind::signed_integer) {
        const auto unused = 64 - bits;
        return static_cast<double>(static_cast<std::int64_t>(raw << unused) >> unused);
    }
    return static_cast<double>(raw & low_bits(bits));
}

std::uint64_t to_raw(TypeKind kind, unsigned bits, double number) noexcept {
    if (kind == TypeKind::real) {
        return bits == 64 ? std::bit_cast<std::uint64_t>(number)
                          : std::bit_cast<std::uint32_t>(static_cast<float>(number));
    }
    if (std::isnan(number)) {
        return 0;
    }
    if (kind == TypeKind::boolean) {
        return number != 0 ? 1 : 0;
    }

    const bool is_signed = kind == TypeKind::signed_integer;
    const auto magnitude_bits = is_signed ? bits - 1 : bits;
    const auto limit = std::ldexp(1.0, static_cast<int>(magnitude_bits));
    const auto whole = std::max(std::round(number), is_signed ? -limit : 0);
    if (whole >= limit) {
        return low_bits(magnitude_bits);
    }
    return whole < 0 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(whole)) & low_bits(bits)
                     : static_cast<std::uint64_t>(whole);
}

} // namespace takt::modbus
