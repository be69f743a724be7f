// The time that scans are scheduled by. Only the scan thread uses a Clock.
#pragma once

#include <chrono>

namespace takt {

using Instant = std::chrono::steady_clock::time_point;

class Clock {
public:
    virtual ~Clock() = default;
    virtual Instant now() noexcept = 0;

    /// Returns the time at which it woke, which is never before `instant`.
    virtual Instant sleep_until(Instant instant) noexcept = 0;
};

/// CLOCK_MONOTONIC, which is not affected by changes of the date.
class MonotonicClock final : public Clock {
public:
    /// The last `spin` of each sleep is a busy wait, which hides the kernel's wake-up latency.
    explicit MonotonicClock(std::chrono::nanoseconds spin = {}) : spin_{spin} {}

    Instant now() noexcept override { return std::chrono::steady_clock::now(); }
    Instant sleep_until(Instant instant) noexcept override;

private:
    std::chrono::nanoseconds spin_;
};

} // namespace takt
