// Reports the PLC's state to systemd, and feeds its watchdog. Without systemd it does nothing. It
// has a thread of its own, because a notification blocks while systemd does not read. The main
// thread uses it.
#pragma once

#include <thread>

namespace takt {
class Plc;
}

namespace takt::cli {

class ServiceNotifier {
public:
    /// `plc` must outlive it.
    explicit ServiceNotifier(const Plc& plc);

    /// Does not wait.
    void announce_stop() { thread_.request_stop(); }

private:
    std::jthread thread_;
};

} // namespace takt::cli
