// Lays out the fields of a structure or a block, and answers questions about resolved types.
#pragma once

#include "base/diagnostics.hpp"
#include "model/memory_map.hpp"
#include "model/types.hpp"

#include <string_view>

namespace takt::check {

/// Whether a value of one type can be copied to the other without conversion.
bool same_type(const Type& a, const Type& b);

/// Whether the type is a block, or has a block instance anywhere inside it.
bool contains_block(const Type& type);

/// Like contains_block, but only native blocks count.
bool contains_native(const Type& type);

/// Gives each field its offset and the type its size. The fields are placed in the order given.
void lay_out(Diagnostics& diagnostics, Position at, Type& type, const std::vector<Field*>& order);

/// A large variable starts on a cache line, so that vector instructions do not straddle two lines.
inline bool is_large(const Type& type) {
    return type.size >= 8 * memory_alignment;
}

constexpr std::uint64_t align_up(std::uint64_t offset, std::uint64_t alignment) {
    return (offset + alignment - 1) / alignment * alignment;
}

/// Reports that `what` exceeds the limit on variable memory.
void report_too_large(Diagnostics& diagnostics, Position at, std::string_view what);

} // namespace takt::check
