// Prints the median nanoseconds of one copy of W and D, timed as a scan is: once a millisecond,
// after a sleep, between two readings of the clock.
#include "model/memory_map.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <thread>

int main() {
    using Clock = std::chrono::steady_clock;
    constexpr std::size_t size = takt::areas::d.end();
    alignas(takt::memory_alignment) static std::byte from[size];
    alignas(takt::memory_alignment) static std::byte to[size];
    std::ranges::fill(from, std::byte{1});

    // Called through a volatile pointer, so that the compiler cannot leave the copy out.
    void* (*volatile copy)(void*, const void*, std::size_t) = std::memcpy;

    std::array<std::chrono::nanoseconds, 3000> times{};
    auto deadline = Clock::now();
    for (auto& time : times) {
        std::this_thread::sleep_until(deadline += std::chrono::milliseconds{1});
        const auto start = Clock::now();
        copy(to, from, size);
        time = Clock::now() - start;
    }

    std::ranges::sort(times);
    std::printf("%ld\n", times[times.size() / 2].count());
}
