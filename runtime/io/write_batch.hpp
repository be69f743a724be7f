// Writes to the areas of memory that wait for the next gap between scans. A later write to a bit
// replaces an earlier one, so a batch never fills. Only the constructor allocates. Any number of
// threads may read one that none is changing.
#pragma once

#include "model/memory_map.hpp"

#include <vector>

namespace takt::io {

/// The bits of one byte of memory that are set in `mask` get their values in `value`.
struct Change {
    std::uint32_t offset = 0; ///< Below areas::end.
    std::byte value{};
    std::byte mask{0xFF};
};

class WriteBatch {
public:
    WriteBatch();

    void add(std::span<const Change> changes) noexcept;
    void clear() noexcept;
    bool empty() const noexcept { return written_lines_.empty(); }

    /// Changes `bytes`, a copy of memory from `offset` on, as `apply` would.
    void overlay(std::uint32_t offset, std::span<std::byte> bytes) const noexcept;
    void apply(Memory memory) const noexcept;

private:
    /// The cost of `apply` and `clear` depends on the lines written, not on the size of memory.
    static constexpr std::uint32_t line_size = 16;
    static_assert(areas::end % line_size == 0);

    std::vector<std::byte> values_;
    std::vector<std::byte> masks_;
    std::vector<bool> is_written_;
    std::vector<std::uint32_t> written_lines_;
};

} // namespace takt::io
