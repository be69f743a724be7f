// Notices when the scan thread or the I/O thread hangs. The I/O thread watches the scan thread, so
// that it can make the outputs safe without any other thread or lock. Any thread may call it,
// except as noted.
#pragma once

#include "io/driver_host.hpp"
#include "scan/scan_stall.hpp"
#include "scan/subscription.hpp"

namespace takt {

class ThreadWatch {
public:
    /// The I/O thread counts as stalled after this much silence.
    static constexpr std::chrono::seconds io_limit{2};

    /// The drivers must have been started, and all three arguments must outlive it.
    ThreadWatch(const Heartbeat& scan, Subscriptions& subscriptions, io::DriverHost& drivers);
    ~ThreadWatch();
    ThreadWatch(const ThreadWatch&) = delete;
    ThreadWatch& operator=(const ThreadWatch&) = delete;

    /// One thread other than those watched calls this, every StallDetector::period.
    void check_io_thread();

    /// Makes the outputs safe now, as if the scan's watchdog time had passed. It does not wait.
    void declare_scan_stall();

    bool is_scan_stalled() const { return subscriptions_->is_scan_stalled(); }
    bool is_io_stalled() const { return io_stalled_; }
    std::vector<std::string> alarms() const;

    // Each rises for as long as its thread is alive.
    std::uint64_t scan_beats() const { return scan_->beats(); }
    std::uint64_t io_beats() const { return io_beats_.get(); }

private:
    void publish_scan_state();

    const Heartbeat* scan_;
    Subscriptions* subscriptions_;
    io::DriverHost* drivers_;

    // The I/O thread writes these.
    std::optional<io::Timer> timer_;
    ScanStallDetector scan_detector_;
    Counter io_beats_;

    // The caller of `check_io_thread` writes these.
    StallDetector io_detector_;
    std::atomic<bool> io_stalled_{false};
};

} // namespace takt
