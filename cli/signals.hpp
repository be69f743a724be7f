// The signals that end or reload a long-running command, taken as events on the main thread.
#pragma once

#include <chrono>
#include <csignal>

namespace takt::cli {

class Signals {
public:
    enum class Event {
        none,
        end,    ///< SIGINT, SIGTERM, and other signals that would kill the process.
        abort,  ///< SIGABRT, which systemd's watchdog sends, and SIGQUIT. Both ask for a core dump.
        reload, ///< SIGHUP
    };

    /// Must be made before any thread, since those inherit the blocked signals. Then no signal
    /// interrupts a scan, and neither a closed pipe nor a file size limit kills the process.
    Signals();

    Event wait(std::chrono::nanoseconds limit) const;

private:
    sigset_t taken_{};
};

} // namespace takt::cli
