#include "scan/clock.hpp"

#include <ctime>

namespace takt {

Instant MonotonicClock::sleep_until(Instant instant) noexcept {
    const auto wake_at = instant - spin_;
    const auto seconds = std::chrono::floor<std::chrono::seconds>(wake_at);
    const timespec wake_time{seconds.time_since_epoch().count(), (wake_at - seconds).count()};

    auto time = now();
    while (time < instant) {
        if (time < wake_at) {
            clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake_time, nullptr);
        }
        time = now();
    }
    return time;
}

} // namespace takt
