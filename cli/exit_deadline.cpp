#include "cli/exit_deadline.hpp"

#include "base/log.hpp"

#include <condition_variable>
#include <cstdlib>
#include <mutex>

namespace takt::cli {

void exit_at_once(int status) {
    log::flush();
    std::_Exit(status);
}

void ExitDeadline::start(std::chrono::nanoseconds limit, int status) {
    thread_ = std::jthread{[limit, status](const std::stop_token& stop) {
        std::mutex mutex;
        std::condition_variable_any cancelled;
        std::unique_lock lock{mutex};
        if (!cancelled.wait_for(lock, stop, limit, [&] { return stop.stop_requested(); })) {
            log::warning("exiting without waiting for a thread that is still busy");
            exit_at_once(status);
        }
    }};
}

} // namespace takt::cli
