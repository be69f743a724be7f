// Decides whether another thread hangs, from a count that this thread raises while it lives. It is
// handed the time. One thread uses it.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>

namespace takt {

class StallDetector {
public:
    /// How often `silence` should be called.
    static constexpr std::chrono::milliseconds period{100};

    /// For how long `count` has not changed. If the caller itself was held up, as when the process
    /// or the machine is frozen, that time does not count: the other thread could not run either.
    std::chrono::nanoseconds silence(std::uint64_t count,
                                     std::chrono::steady_clock::time_point now) {
        const auto step =
            std::min<std::chrono::nanoseconds>(now - std::exchange(last_call_, now), 2 * period);
        silence_ = std::exchange(count_, count) == count ? silence_ + step : step.zero();
        return silence_;
    }

private:
    std::uint64_t count_ = 0;
    std::chrono::steady_clock::time_point last_call_;
    std::chrono::nanoseconds silence_{};
};

} // namespace takt
