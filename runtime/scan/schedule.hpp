// Which tasks are due when. It is handed the time, as PLC time, and reads no clock. After the
// constructor nothing allocates. Only the scan thread uses it, except as noted.
#pragma once

#include "base/counter.hpp"
#include "model/project.hpp"

#include <span>

namespace takt {

/// A task's periods start at the multiples of its interval, so lateness never adds up to drift.
class Schedule {
public:
    using Time = std::chrono::nanoseconds;

    /// Every task is due at time 0.
    explicit Schedule(std::span<const TaskSettings> tasks);

    /// Makes every task due at `origin`, and counts its periods from there.
    void start_at(Time origin) noexcept;

    /// Goes on in step with the schedule of an earlier program.
    void continue_from(const Schedule& earlier) noexcept;

    Time origin() const noexcept { return origin_; }
    Time next_due() const noexcept;

    struct Scan {
        Time scheduled_start{};
        std::span<const std::size_t> tasks; ///< In the order in which they run. It may be empty.
    };

    /// The scan that starts at `time`. A task that is several periods late runs for the latest.
    Scan begin(Time time) noexcept;

    /// That scan has ended at `time`. Its tasks skip the periods that started while it ran.
    void end(Time time) noexcept;

    /// The periods that were skipped, of one task, which any thread may ask, and of all.
    std::uint64_t overruns(std::size_t task) const noexcept { return tasks_[task].overruns.get(); }
    std::uint64_t overruns() const noexcept { return overruns_; }

    /// The greatest common divisor of the intervals. Any thread may ask.
    Time base_period() const noexcept { return base_period_; }

private:
    struct Task {
        Time interval{};
        Time due{};
        Counter overruns;
    };

    void skip(Task& task, std::int64_t periods) noexcept;

    std::vector<Task> tasks_;
    std::vector<std::size_t> by_priority_;
    std::vector<std::size_t> running_;
    Time base_period_{};
    Time origin_{};
    Time served_until_{-1};
    std::uint64_t overruns_ = 0;
};

} // namespace takt
