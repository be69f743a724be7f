// The scan thread's signs of life. Only the scan thread writes them, and any thread may read them
// without a lock.
#pragma once

#include "base/counter.hpp"

#include <chrono>

namespace takt {

class Heartbeat {
public:
    /// The scan thread is alive, and the work that it starts now may take up to `watchdog`.
    void beat(std::chrono::nanoseconds watchdog) noexcept {
        watchdog_.set(static_cast<std::uint64_t>(watchdog.count()));
        beats_.add();
    }

    /// Release: whoever sees the new count also sees what the cycle before it has published.
    void begin_cycle() noexcept {
        cycles_.store(cycles_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
    }

    /// Rises with each cycle and each task, in RUN, STOP and FAULT.
    std::uint64_t beats() const noexcept { return beats_.get(); }

    /// As given with the latest beat.
    std::chrono::nanoseconds watchdog() const noexcept {
        return std::chrono::nanoseconds{static_cast<std::int64_t>(watchdog_.get())};
    }

    /// How many cycles have begun. Acquire: pairs with `begin_cycle`.
    std::uint64_t cycles() const noexcept { return cycles_.load(std::memory_order_acquire); }

private:
    Counter beats_;
    Counter watchdog_;
    std::atomic<std::uint64_t> cycles_{0};
};

} // namespace takt
