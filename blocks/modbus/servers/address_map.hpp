// Maps Modbus addresses to areas of memory. Any thread may use these.
#pragma once

#include "modbus/protocol/pdu.hpp"
#include "model/memory_map.hpp"

namespace takt::modbus {

/// Consecutive addresses of one table, mapped to an area from its start.
struct Segment {
    Table table{};
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    const Area* area = nullptr;

    constexpr std::uint32_t end() const { return first + count; }
    constexpr bool is_located() const { return area->prefix.starts_with('%'); }

    /// W has sixteen coils to a word. %IX and %QX have a byte for each bit.
    constexpr bool packs_bits() const { return holds_bits(table) && area->cell_size > 1; }

    /// A cell wider than a register takes several, high word first.
    constexpr std::uint32_t registers_per_cell() const { return area->cell_size / 2; }

    /// The byte of memory in which an item starts. `index` counts from `first`.
    constexpr std::uint32_t offset_of(std::uint32_t index) const {
        if (holds_bits(table)) {
            return area->offset + (packs_bits() ? index / 8 : index);
        }

        // Memory has the low word first, and a cell has a power of two of them.
        return area->offset + 2 * (index ^ (registers_per_cell() - 1));
    }

    /// How many bytes of its area the segment covers.
    constexpr std::uint32_t size() const {
        return holds_bits(table) && !packs_bits()
                   ? count
                   : static_cast<std::uint32_t>(data_size(table, count));
    }
};

/// The segments of a table follow one another without a gap, from address 0.
struct AddressMap {
    std::string_view name;
    std::span<const Segment> segments;

    /// How many addresses a table has.
    std::uint32_t size_of(Table table) const;
};

namespace maps {
extern const AddressMap cp2e;
extern const AddressMap openplc;

/// Finds a map by name, in any letter case. Null if there is none. It does not allocate.
const AddressMap* find(std::string_view name) noexcept;
} // namespace maps

} // namespace takt::modbus
