#include "cli/service_notifier.hpp"

#include "plc/plc.hpp"

#include <fmt/core.h>
#include <systemd/sd-daemon.h>

#include <condition_variable>
#include <cstdlib>

namespace takt::cli {
namespace {

void notify_until_stopped(const std::stop_token& stop, const Plc& plc) {
    constexpr std::chrono::milliseconds period{250};

    pthread_setname_np(pthread_self(), "takt-notify");
    sd_notify(0, "READY=1");

    std::mutex mutex;
    std::condition_variable_any interrupted;
    std::unique_lock lock{mutex};

    const auto& threads = plc.threads();
    std::uint64_t scan_beats = 0;
    std::uint64_t io_beats = 0;
    while (!interrupted.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) {
        // FAULT is no reason for a restart, which would hide it. A thread that hangs is.
        if (threads.scan_beats() != scan_beats && threads.io_beats() != io_beats) {
            scan_beats = threads.scan_beats();
            io_beats = threads.io_beats();
            sd_notify(0, fmt::format("WATCHDOG=1\nSTATUS={}", to_string(plc.state())).c_str());
        } else if (const auto alarms = threads.alarms(); !alarms.empty()) {
            sd_notify(0, fmt::format("STATUS=ALARM: {}", alarms.front()).c_str());
        }
    }
    sd_notify(0, "STOPPING=1");
}

} // namespace

ServiceNotifier::ServiceNotifier(const Plc& plc) {
    if (std::getenv("NOTIFY_SOCKET") != nullptr) {
        thread_ = std::jthread{notify_until_stopped, std::cref(plc)};
    }
}

} // namespace takt::cli
