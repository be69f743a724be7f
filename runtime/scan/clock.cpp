#include "scan/clock.hpp"

#include <ctime>

namespace takt {

Instant MonotonicClock::sleep_until(Instant instant) noexcept {
    const auto alarm = instant - spin_;
    const auto seconds = std::chrono::floor<std::chrono::seconds>(alarm);
    const timespec alarm_time{seconds.time_since_epoch().count(), (alarm - seconds).count()};

    auto time = now();
    while (time < instant) {
        if (time < alarm) {
            clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &alarm_time, nullptr);
        }
        time = now();
    }
    return time;
}

} // namespace takt
