// Decides when the write-ahead log is moved into the main file, so that no change stays in the log
// for long. It is handed the time. One thread at a time uses it.
#pragma once

#include "retain/options.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace takt {

class CheckpointPolicy {
public:
    using Time = std::chrono::steady_clock::time_point;

    /// A checkpoint flushes, so it comes no more often than the options ask for flushes.
    explicit CheckpointPolicy(const RetentionOptions& options)
        : quiet_time_{std::max(options.crash_loss, options.power_loss / 2)},
          longest_age_{std::max<std::chrono::nanoseconds>(std::chrono::seconds{30}, quiet_time_)} {}

    /// `frames` is the present length of the log. A checkpoint is due when the log has stopped
    /// growing, is old, or is long. If one leaves the log in place, all three count anew.
    bool is_due(std::int64_t frames, Time now) {
        if (std::exchange(frames_, frames) != frames) {
            last_growth_ = now;
        }
        frames_at_start_ = std::min(frames_at_start_, frames);

        const bool is_due =
            frames > 0 && (now - last_growth_ >= quiet_time_ || now - start_ >= longest_age_ ||
                           frames - frames_at_start_ >= most_frames);
        if (is_due || frames == 0) {
            start_ = now;
            last_growth_ = now;
            frames_at_start_ = frames;
        }
        return is_due;
    }

private:
    static constexpr std::int64_t most_frames = 4000; ///< About 2 MB.

    std::chrono::nanoseconds quiet_time_;
    std::chrono::nanoseconds longest_age_;
    std::int64_t frames_ = 0;
    std::int64_t frames_at_start_ = 0;
    Time start_;
    Time last_growth_;
};

} // namespace takt
