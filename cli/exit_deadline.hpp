// Ends the process although some of its threads hang. The main thread uses it.
#pragma once

#include <chrono>
#include <thread>

namespace takt::cli {

/// Flushes the log for a bounded time, and exits without running any destructor.
[[noreturn]] void exit_at_once(int status);

class ExitDeadline {
public:
    /// The process exits with `status` after `limit`, unless this object is destroyed first.
    void start(std::chrono::nanoseconds limit, int status);

private:
    std::jthread thread_;
};

} // namespace takt::cli
