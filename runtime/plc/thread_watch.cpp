#include "plc/thread_watch.hpp"

#include "base/log.hpp"

namespace takt {
namespace {

constexpr const char* scan_stall_alarm =
    "the scan thread is stalled, so outputs get their safe values until it runs again";
constexpr const char* io_stall_alarm =
    "the I/O thread is stalled, so no input is read, and outputs cannot be written or made safe";

} // namespace

ThreadWatch::ThreadWatch(const Heartbeat& scan, Subscriptions& subscriptions,
                         io::DriverHost& drivers)
    : scan_{&scan}, subscriptions_{&subscriptions}, drivers_{&drivers}, scan_detector_{scan} {
    if (auto* thread = drivers.thread()) {
        thread->call([&] {
            timer_.emplace(*thread).every(StallDetector::period, [this] {
                io_beats_.add();
                scan_detector_.update(io::Clock::now());
                publish_scan_state();
            });
        });
    }
}

ThreadWatch::~ThreadWatch() {
    if (auto* thread = drivers_->thread()) {
        thread->call([this] { timer_.reset(); });
    }
}

void ThreadWatch::declare_scan_stall() {
    if (auto* thread = drivers_->thread()) {
        thread->post([this] {
            scan_detector_.declare_stall();
            publish_scan_state();
        });
    }
}

void ThreadWatch::publish_scan_state() {
    const bool stalled = scan_detector_.is_stalled();
    if (stalled == is_scan_stalled()) {
        return;
    }

    drivers_->set_scan_stalled(stalled);
    subscriptions_->set_scan_stalled(stalled);
    if (stalled) {
        log::error(std::string{"ALARM: "} + scan_stall_alarm);
    } else {
        log::warning("the scan thread runs again; in RUN, the program drives its outputs again");
    }
}

void ThreadWatch::check_io_thread() {
    const bool stalled = drivers_->thread() != nullptr &&
                         io_detector_.silence(io_beats(), io::Clock::now()) >= io_limit;
    if (io_stalled_.exchange(stalled) == stalled) {
        return;
    }

    if (stalled) {
        log::error(std::string{"ALARM: "} + io_stall_alarm);
    } else {
        log::warning("the I/O thread runs again");
    }
}

std::vector<std::string> ThreadWatch::alarms() const {
    std::vector<std::string> alarms;
    if (is_scan_stalled()) {
        alarms.emplace_back(scan_stall_alarm);
    }
    if (is_io_stalled()) {
        alarms.emplace_back(io_stall_alarm);
    }
    return alarms;
}

} // namespace takt
