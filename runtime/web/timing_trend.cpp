#include "web/timing_trend.hpp"

#include <algorithm>

namespace takt::web {
namespace {

/// The figures of the samples that were added between `before` and `now`.
TimingTrend::Point::Figures figures_between(const Distribution& before, const Distribution& now) {
    Distribution added;
    auto earlier = before.buckets.begin();
    for (auto bucket : now.buckets) {
        if (earlier != before.buckets.end() && earlier->low == bucket.low) {
            bucket.count -= (earlier++)->count;
        }
        if (bucket.count > 0) {
            added.buckets.push_back(bucket);
            added.count += bucket.count;
            added.max = std::min(bucket.high, now.max);
        }
    }
    return {added.percentile(50), added.percentile(99), added.max};
}

} // namespace

void TimingTrend::record(const PlcStatus& status, std::chrono::system_clock::time_point at) {
    const std::lock_guard lock{mutex_};
    points_.push_back({
        .number = points_.empty() ? 1 : points_.back().number + 1,
        .at = at,
        .scans = status.scan_time.count - previous_.scan_time.count,
        .overruns = status.overruns - std::min(previous_.overruns, status.overruns),
        .scan_time = figures_between(previous_.scan_time, status.scan_time),
        .lateness = figures_between(previous_.lateness, status.lateness),
    });
    if (points_.size() > max_points) {
        points_.pop_front();
    }
    previous_ = status;
}

std::vector<TimingTrend::Point> TimingTrend::points_after(std::uint64_t number) const {
    const std::lock_guard lock{mutex_};
    return {std::ranges::upper_bound(points_, number, {}, &Point::number), points_.end()};
}

} // namespace takt::web
