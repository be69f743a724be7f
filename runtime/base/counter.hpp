// A number that one thread alone changes, and that any thread may read.
#pragma once

#include <atomic>
#include <cstdint>

namespace takt {

/// All accesses are relaxed, since a reader infers nothing about other memory from a count. There
/// is only one writer, so an update needs no locked instruction.
class Counter {
public:
    std::uint64_t get() const noexcept { return value_.load(std::memory_order_relaxed); }
    void set(std::uint64_t value) noexcept { value_.store(value, std::memory_order_relaxed); }
    void add(std::uint64_t amount = 1) noexcept { set(get() + amount); }

private:
    std::atomic<std::uint64_t> value_{0};
};

} // namespace takt
