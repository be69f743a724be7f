// When the scan thread counts as hung, and how other threads stop waiting for it. Each object is
// for one thread, never the scan thread.
#pragma once

#include "base/stall_detector.hpp"
#include "scan/heartbeat.hpp"

#include <optional>
#include <stdexcept>

namespace takt {

/// A request was abandoned, because the scan thread did not serve it.
class ScanStalled : public std::runtime_error {
public:
    explicit ScanStalled(const char* outcome = "nothing was read or changed");
};

/// Follows a Heartbeat. It is handed the time, every StallDetector::period.
class ScanStallDetector {
public:
    /// The scan is stalled once it has been silent for its watchdog time and this margin.
    static constexpr std::chrono::seconds margin{1};

    explicit ScanStallDetector(const Heartbeat& heartbeat) : heartbeat_{&heartbeat} {}

    void update(std::chrono::steady_clock::time_point now);

    /// Counts the scan as stalled from now on, without waiting for its watchdog time.
    void declare_stall() { stalled_in_cycle_ = heartbeat_->cycles(); }

    bool is_stalled() const { return stalled_in_cycle_.has_value(); }

private:
    const Heartbeat* heartbeat_;
    StallDetector detector_;
    std::optional<std::uint64_t> stalled_in_cycle_;
};

/// Bounds one wait for the scan thread. It adds up its pauses and reads no clock, so the time for
/// which the whole process is frozen does not count.
class ScanWait {
public:
    /// The wait ends after this time if the scan is known to be stalled,
    static constexpr std::chrono::milliseconds limit_if_stalled{250};

    /// and after this time in any case.
    static constexpr std::chrono::seconds limit{10};

    /// Sleeps for `period`, or returns false if it is time to give up.
    bool pause(bool is_stalled, std::chrono::nanoseconds period = std::chrono::milliseconds{1});

private:
    std::chrono::nanoseconds waited_{};
};

} // namespace takt
