#include "scan/scan_stall.hpp"
#include "scripted_scan.hpp"

#include <gtest/gtest.h>

namespace takt::test {
namespace {

TaskSettings watched_task(std::chrono::nanoseconds watchdog) {
    TaskSettings task;
    task.interval = 10ms;
    task.watchdog = watchdog;
    return task;
}

struct ScanStall : testing::Test {
    /// Lets time pass while the scan thread does nothing. Returns how long the detector took.
    std::chrono::nanoseconds time_until_stalled() {
        ScanStallDetector fresh{scan.executor.heartbeat()};
        const auto start = now;
        for (fresh.update(now); !fresh.is_stalled(); fresh.update(now)) {
            now += StallDetector::period;
        }
        return now - start;
    }

    void pass(std::chrono::nanoseconds time) {
        for (const auto end = now + time; now < end;) {
            now += StallDetector::period;
            detector.update(now);
        }
    }

    std::function<void(std::size_t)> in_task = [](std::size_t) {};
    TaskBody body = [this](std::size_t task, const ScanContext&) {
        in_task(task);
        return std::optional<Fault>{};
    };
    ScriptedScan scan{{watched_task(5s), watched_task(500ms), watched_task(2s)}, body};
    ScanStallDetector detector{scan.executor.heartbeat()};
    Instant now{1s};
};

TEST_F(ScanStall, ComesOneSecondAfterTheWatchdogTimeOfTheTaskThatRuns) {
    std::vector<std::chrono::nanoseconds> times;
    in_task = [&](std::size_t) { times.push_back(time_until_stalled()); };
    scan.run_scans(1);

    EXPECT_EQ(times, (std::vector<std::chrono::nanoseconds>{6s, 1500ms, 3s}));
}

TEST_F(ScanStall, UsesTheShortestWatchdogOfThePresentProgramBetweenTasks) {
    scan.run_scans(1);
    EXPECT_EQ(time_until_stalled(), 1500ms);

    Application next{executable_of({watched_task(4s)}, body)};
    scan.executor.replace(next);
    scan.executor.stop();
    scan.executor.cycle();
    EXPECT_EQ(time_until_stalled(), 5s);
}

TEST_F(ScanStall, IsNotCausedByTasksThatEachUseTheirWholeWatchdogTime) {
    in_task = [&](std::size_t task) {
        pass(scan.application.executable()->tasks[task].watchdog);
        EXPECT_FALSE(detector.is_stalled()) << task;
    };
    scan.run_scans(3);
}

TEST_F(ScanStall, IsNotCausedByFreezingTheWholeProcess) {
    scan.run_scans(1);
    pass(200ms);
    now += 1h;
    pass(200ms);
    EXPECT_FALSE(detector.is_stalled());
}

TEST_F(ScanStall, EndsOnlyAfterAWholeNewCycle) {
    scan.run_scans(1);
    pass(2s);
    EXPECT_TRUE(detector.is_stalled());

    for (const bool stalled : {true, false}) {
        scan.executor.cycle();
        pass(100ms);
        EXPECT_EQ(detector.is_stalled(), stalled);
    }
}

} // namespace
} // namespace takt::test
