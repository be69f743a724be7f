// Ends a Plc in bounded time. Each step that could hang runs on a thread of its own, so that the
// steps after it still happen.
#include "plc/plc.hpp"

#include "base/log.hpp"
#include "plc/deployment.hpp"

namespace takt {
namespace {

/// Longer than any driver waits for its safe values to be acknowledged.
constexpr std::chrono::seconds driver_stop_limit{15};

constexpr std::chrono::seconds slow_scan_limit{3};
constexpr std::chrono::seconds last_commit_limit{5};

} // namespace

Plc::~Plc() {
    shut_down();
}

bool Plc::shut_down() {
    if (ended_.exchange(true)) {
        return true;
    }

    const bool was_stalled = threads_->is_scan_stalled();
    stop_scanning();
    const bool drivers_stopped = stop_drivers();

    // The outputs have not waited for a scan that is only slow, but its retained data should.
    if (!was_stalled && scan_thread_.is_stop_pending()) {
        scan_thread_.stop(slow_scan_limit);
    }
    const bool stored = store_last_scan();

    log_events();
    return drivers_stopped && stored;
}

bool Plc::stop_drivers() {
    const auto step = [this] {
        const std::lock_guard lock{changing_};
        driver_host_.shut_down();
    };
    if (finishes(step, driver_stop_limit, [this] { return threads_->is_io_stalled(); })) {
        return true;
    }

    log::error("the drivers did not stop, so outputs may not have their safe values");
    return false;
}

bool Plc::store_last_scan() {
    const auto step = [this] {
        // The writes that were acknowledged last must land before the last commit.
        try {
            scan_thread_.between_scans(
                [this] { executor_.application().tell_peripherals(&Peripheral::while_halted); });
        } catch (const ScanStalled&) {
            if (retention_) {
                retention_->flush();
            }
            throw ScanStalled{"retained data stays as it was last stored"};
        }

        if (retention_) {
            retention_->flush();
        }
    };
    if (finishes(step, last_commit_limit, [] { return false; })) {
        return true;
    }

    if (retention_) {
        log::error("the latest changes of retained data may not be on the disk");
    }
    return false;
}

/// Returns false if `step` throws, or if it is still running after `limit` or when `give_up` says
/// so.
bool Plc::finishes(std::function<void()> step, std::chrono::nanoseconds limit,
                   const std::function<bool()>& give_up) {
    constexpr std::chrono::milliseconds period{50};

    // If no thread can be started, the step is deferred, and `get` runs it here.
    auto& result = shutdown_steps_.emplace_back(
        std::async(std::launch::async | std::launch::deferred, std::move(step)));
    for (auto left = limit; result.wait_for(period) == std::future_status::timeout;
         left -= period) {
        if (left <= left.zero() || give_up()) {
            return false;
        }
    }

    try {
        result.get();
        return true;
    } catch (const std::exception& error) {
        log::error(error.what());
        return false;
    }
}

} // namespace takt
