// The signals that end or reload a long-running command, taken as events on the main thread.
#pragma once

#include <chrono>
#include <csignal>

namespace takt::cli {

class Signals {
public:
    enum class Event { none, end, reload };

    /// Must be made before any thread, since those inherit the blocked signals. Then no signal
    /// interrupts a scan, and neither a closed pipe nor a file size limit kills the process.
    Signals();

    /// SIGINT and SIGTERM are `end`, and SIGHUP is `reload`.
    Event wait(std::chrono::nanoseconds patience) const;

private:
    sigset_t taken_{};
};

} // namespace takt::cli
