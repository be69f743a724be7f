// FNV-1a. SQLite notices damage to its own structures, but not to the values in them. It is plain
// data.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace takt {

class Checksum {
public:
    Checksum& add(std::span<const std::byte> bytes) {
        for (const auto byte : bytes) {
            hash_ = (hash_ ^ std::to_integer<std::uint64_t>(byte)) * 0x100000001B3;
        }
        return *this;
    }

    Checksum& add(const std::string& text) { return add(std::as_bytes(std::span{text})); }
    Checksum& add(std::int64_t number) { return add(std::as_bytes(std::span{&number, 1})); }

    std::int64_t value() const { return static_cast<std::int64_t>(hash_); }

private:
    std::uint64_t hash_ = 0xCBF29CE484222325;
};

} // namespace takt
