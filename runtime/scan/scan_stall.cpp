#include "scan/scan_stall.hpp"

#include <string>
#include <thread>

namespace takt {

ScanStalled::ScanStalled(const char* outcome)
    : std::runtime_error{std::string{"the scan thread does not respond, so "} + outcome} {}

void ScanStallDetector::update(std::chrono::steady_clock::time_point now) {
    if (detector_.silence(heartbeat_->beats(), now) >= heartbeat_->watchdog() + margin) {
        declare_stall();
    } else if (stalled_in_cycle_ && heartbeat_->cycles() >= *stalled_in_cycle_ + 2) {
        // The cycle that hung publishes outputs from old inputs, and has not seen a `stop` that
        // came meanwhile. So the stall ends only when a whole new cycle has finished.
        stalled_in_cycle_.reset();
    }
}

bool ScanWait::pause(bool is_stalled, std::chrono::nanoseconds period) {
    if (waited_ >= limit || (is_stalled && waited_ >= limit_if_stalled)) {
        return false;
    }
    std::this_thread::sleep_for(period);
    waited_ += period;
    return true;
}

} // namespace takt
