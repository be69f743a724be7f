// Scan time and lateness for each recent second, so that a page shows a trend as soon as it opens.
// Any thread may call it.
#pragma once

#include "plc/status.hpp"

#include <deque>
#include <mutex>

namespace takt::web {

class TimingTrend {
public:
    static constexpr std::chrono::seconds period{1};
    static constexpr std::size_t max_points = 900;

    /// The figures for the time since the previous point.
    struct Point {
        struct Figures {
            std::chrono::nanoseconds p50{};
            std::chrono::nanoseconds p99{};
            std::chrono::nanoseconds max{};
        };

        std::uint64_t number = 0; ///< From 1.
        std::chrono::system_clock::time_point at;
        std::uint64_t scans = 0;
        std::uint64_t overruns = 0;
        Figures scan_time;
        Figures lateness;
    };

    void record(const PlcStatus& status, std::chrono::system_clock::time_point at);

    /// Oldest first.
    std::vector<Point> points_after(std::uint64_t number) const;

private:
    mutable std::mutex mutex_;
    PlcStatus previous_;
    std::deque<Point> points_;
};

} // namespace takt::web
