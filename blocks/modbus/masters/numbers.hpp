// Numbers between the program's memory and a device's registers. Nothing here allocates, and any
// thread may call it.
#pragma once

#include "modbus/profiles/word_order.hpp"
#include "modbus/protocol/bytes.hpp"
#include "model/types.hpp"

namespace takt::modbus {

/// Turns one value of whole registers from its order in memory into `order`, or back.
void reorder(MutableBytes value, WordOrder order) noexcept;

/// The number that the low `bits` of `raw` stand for, in a type of this kind.
double to_number(TypeKind kind, unsigned bits, std::uint64_t raw) noexcept;

/// The other way. An integer is rounded and held within its range, and NaN makes it 0.
std::uint64_t to_raw(TypeKind kind, unsigned bits, double number) noexcept;

constexpr std::uint64_t low_bits(unsigned count) {
    return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

} // namespace takt::modbus
