#include "io/write_batch.hpp"

#include <algorithm>

namespace takt::io {
namespace {

std::byte blend(std::byte old, std::byte value, std::byte mask) {
    return (old & ~mask) | (value & mask);
}

} // namespace

WriteBatch::WriteBatch()
    : values_(areas::end), masks_(areas::end), is_written_(areas::end / line_size) {
    written_lines_.reserve(is_written_.size());
}

void WriteBatch::add(std::span<const Change> changes) noexcept {
    for (const auto& [offset, value, mask] : changes) {
        values_[offset] = blend(values_[offset], value, mask);
        masks_[offset] |= mask;

        if (const auto line = offset / line_size; !is_written_[line]) {
            is_written_[line] = true;
            written_lines_.push_back(line);
        }
    }
}

void WriteBatch::clear() noexcept {
    for (const std::size_t line : written_lines_) {
        is_written_[line] = false;
        std::fill_n(&masks_[line * line_size], line_size, std::byte{0});
    }
    written_lines_.clear();
}

void WriteBatch::overlay(std::uint32_t offset, std::span<std::byte> bytes) const noexcept {
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        bytes[i] = blend(bytes[i], values_[offset + i], masks_[offset + i]);
    }
}

void WriteBatch::apply(Memory memory) const noexcept {
    for (const auto line : written_lines_) {
        const auto offset = line * line_size;
        overlay(offset, memory.subspan(offset, line_size));
    }
}

} // namespace takt::io
