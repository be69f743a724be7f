// Bounded reading and writing of the protocol's bytes, high byte first. Nothing here allocates, and
// any thread may use its own objects.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace takt::modbus {

using Bytes = std::span<const std::uint8_t>;
using MutableBytes = std::span<std::uint8_t>;

/// Reads past the end give zeros and are remembered, so a parser reads all and then asks once.
class Reader {
public:
    explicit Reader(Bytes bytes) : rest_{bytes} {}

    Bytes take(std::size_t count) {
        if (count > rest_.size()) {
            overrun_ = true;
            rest_ = {};
            return {};
        }
        const auto taken = rest_.first(count);
        rest_ = rest_.subspan(count);
        return taken;
    }

    std::uint8_t byte() {
        const auto taken = take(1);
        return taken.empty() ? 0 : taken[0];
    }

    std::uint16_t word() {
        const auto taken = take(2);
        return taken.empty() ? 0 : static_cast<std::uint16_t>(taken[0] << 8 | taken[1]);
    }

    Bytes rest() { return take(rest_.size()); }

    /// Every read so far had its bytes.
    bool ok() const { return !overrun_; }

    /// Every read had its bytes, and no byte is left over.
    bool finished() const { return ok() && rest_.empty(); }

private:
    Bytes rest_;
    bool overrun_ = false;
};

/// Bytes that are written one after another. A write that does not fit is dropped and remembered.
template <std::size_t Capacity>
class Buffer {
public:
    static constexpr std::size_t capacity = Capacity;

    Buffer() = default;
    explicit Buffer(Bytes bytes) { put(bytes); }

    /// Adds `count` bytes for the caller to fill. Empty if they do not fit.
    MutableBytes extend(std::size_t count) {
        if (count > Capacity - size_) {
            overflowed_ = true;
            return {};
        }
        size_ += count;
        return {data_.data() + size_ - count, count};
    }

    Buffer& put(Bytes bytes) {
        const auto room = extend(bytes.size());
        std::copy_n(bytes.begin(), room.size(), room.begin());
        return *this;
    }

    Buffer& put_byte(std::size_t value) {
        return put(std::array{static_cast<std::uint8_t>(value)});
    }

    Buffer& put_word(std::size_t value) { return put_byte(value >> 8).put_byte(value); }

    /// Drops the first `count` bytes, or all if there are fewer.
    void consume(std::size_t count) {
        count = std::min(count, size_);
        std::shift_left(data_.data(), data_.data() + size_, static_cast<std::ptrdiff_t>(count));
        size_ -= count;
    }

    void clear() {
        size_ = 0;
        overflowed_ = false;
    }

    bool ok() const { return !overflowed_; }
    bool empty() const { return size_ == 0; }
    std::size_t size() const { return size_; }
    std::size_t room() const { return Capacity - size_; }
    const std::uint8_t* begin() const { return data_.data(); }
    const std::uint8_t* end() const { return data_.data() + size_; }
    Bytes bytes() const { return {data_.data(), size_}; }
    std::uint8_t operator[](std::size_t index) const { return data_[index]; }
    std::uint8_t& operator[](std::size_t index) { return data_[index]; }

    bool operator==(const Buffer& other) const {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

private:
    std::size_t size_ = 0;
    bool overflowed_ = false;
    std::array<std::uint8_t, Capacity> data_{};
};

/// Coils and discrete inputs travel packed, the first in the lowest bit of the first byte.
inline bool bit_at(Bytes packed, std::size_t index) {
    return (packed[index / 8] >> (index % 8) & 1) != 0;
}

inline void set_bit(MutableBytes packed, std::size_t index, bool value) {
    const auto mask = 1U << (index % 8);
    auto& byte = packed[index / 8];
    byte = static_cast<std::uint8_t>(value ? byte | mask : byte & ~mask);
}

inline std::uint16_t word_at(Bytes registers, std::size_t index) {
    return static_cast<std::uint16_t>(registers[2 * index] << 8 | registers[2 * index + 1]);
}

inline void set_word(MutableBytes registers, std::size_t index, std::uint16_t value) {
    registers[2 * index] = static_cast<std::uint8_t>(value >> 8);
    registers[2 * index + 1] = static_cast<std::uint8_t>(value);
}

} // namespace takt::modbus
