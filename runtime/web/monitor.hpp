// The monitor of a running PLC: its page, its JSON API and its metrics, served over HTTP for as
// long as a Monitor lives. One thread makes and destroys it.
#pragma once

#include "base/periodic.hpp"
#include "control/acceptor.hpp"
#include "web/access.hpp"
#include "web/listening_socket.hpp"

#include <memory>
#include <optional>

namespace takt {
class Plc;
} // namespace takt

namespace takt::web {

class Api;

/// The parts of the monitor's start that can fail. They are made first, so that a failure comes
/// before the PLC has changed an output.
struct BoundListener {
    /// Needs `options.listen`. Throws InputError.
    explicit BoundListener(const Options& options) : access{options}, socket{*options.listen} {}

    Access access;
    ListeningSocket socket;
};

class Monitor {
public:
    /// Logs the monitor's address, and raises an alarm while the machine does not have that
    /// address. `plc` must outlive the monitor.
    Monitor(Plc& plc, BoundListener bound_listener);
    ~Monitor();

private:
    void check_address();

    Plc* plc_;
    control::SocketAddress address_;
    bool has_address_ = true;
    std::optional<Periodic> address_check_;

    std::unique_ptr<Api> api_;
    std::optional<control::Acceptor> acceptor_;
};

} // namespace takt::web
