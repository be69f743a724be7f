// Ranges of a program's memory, and pending writes to it. The scan thread may apply a patch that
// another thread has made.
#pragma once

#include "model/memory_map.hpp"

#include <algorithm>
#include <compare>
#include <vector>

namespace takt {

using Bytes = std::vector<std::byte>;

struct ByteRange {
    std::uint32_t offset = 0;
    std::uint32_t size = 0;

    std::uint32_t end() const { return offset + size; }
    auto operator<=>(const ByteRange&) const = default;
};

inline bool read_bit(std::byte byte, unsigned bit) noexcept {
    return (byte >> bit & std::byte{1}) != std::byte{};
}

inline void write_bit(std::byte& byte, unsigned bit, bool value) noexcept {
    const auto mask = std::byte{1} << bit;
    byte = value ? byte | mask : byte & ~mask;
}

struct Patch {
    std::uint32_t offset = 0;
    std::optional<std::uint8_t> bit; ///< If set, `bytes` is a BOOL for this one bit.
    Bytes bytes;

    void apply(Memory memory) const noexcept {
        if (bit) {
            write_bit(memory[offset], *bit, bytes[0] != std::byte{});
        } else {
            std::ranges::copy(bytes, &memory[offset]);
        }
    }
};

} // namespace takt
