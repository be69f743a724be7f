#include "base/periodic.hpp"

#include "base/log.hpp"

#include <condition_variable>

namespace takt {
namespace {

void repeat(const std::stop_token& stop, const char* name, std::chrono::nanoseconds period,
            const std::function<void()>& job) {
    pthread_setname_np(pthread_self(), name);

    std::mutex mutex;
    std::condition_variable_any interrupted;
    std::unique_lock lock{mutex};

    auto next = std::chrono::steady_clock::now() + period;
    while (!interrupted.wait_until(lock, stop, next, [&] { return stop.stop_requested(); })) {
        next = std::chrono::steady_clock::now() + period;
        try {
            job();
        } catch (const std::exception& error) {
            // A failed background job must not stop the PLC.
            log::error(std::string{name} + ": " + error.what());
        }
    }
}

} // namespace

Periodic::Periodic(const char* name, std::chrono::nanoseconds period, std::function<void()> job)
    : thread_{repeat, name, period, std::move(job)} {}

} // namespace takt
