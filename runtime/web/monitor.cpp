#include "web/monitor.hpp"

#include "base/log.hpp"
#include "web/api.hpp"
#include "web/http.hpp"

#include <fmt/core.h>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <sys/resource.h>

#include <utility>

namespace takt::web {
namespace {

/// Keeps the monitor from delaying the scan: a SCHED_BATCH thread that wakes does not preempt a
/// running thread.
void lower_thread_priority() {
    constexpr int niceness = 10;
    const sched_param no_priority{};

    pthread_setschedparam(pthread_self(), SCHED_BATCH, &no_priority);
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), niceness);
}

control::Acceptor::Options acceptor_options() {
    return {
        .thread_name = "takt-web",
        .prepare_thread = lower_thread_priority,
        .max_clients = 64,
        .when_full = control::Acceptor::WhenFull::reject_new,
        .busy_reply = busy_reply,
        .on_stop = control::Acceptor::OnStop::disconnect,
        .non_blocking = true,
    };
}

void serve_client(Api& api, const Descriptor& socket, const control::SocketAddress& peer) {
    enable_option(socket, IPPROTO_TCP, TCP_NODELAY);
    try {
        serve_http(socket.get(), numeric_address(peer).host,
                   [&api](const Request& request) { return api.answer(request); });
    } catch (const std::exception& error) {
        log::error(fmt::format("monitor: {}", error.what()));
    }
}

} // namespace

Monitor::Monitor(Plc& plc, BoundListener bound_listener)
    : plc_{&plc}, address_{bound_listener.socket.socket_address} {
    log::info(
        fmt::format("monitor: http://{}/ ({})", to_string(bound_listener.socket.address),
                    bound_listener.access.is_writable() ? "changes need the token" : "read-only"));

    check_address();
    if (!has_address_) {
        address_check_.emplace("takt-web-addr", std::chrono::seconds{1},
                               [this] { check_address(); });
    }

    api_ = std::make_unique<Api>(plc, std::move(bound_listener.access));
    acceptor_.emplace(std::move(bound_listener.socket.descriptor), acceptor_options(),
                      [this](const Descriptor& socket, const control::SocketAddress& peer) {
                          serve_client(*api_, socket, peer);
                      });
}

Monitor::~Monitor() = default;

void Monitor::check_address() {
    const bool has_address = has_local_address(address_);
    if (std::exchange(has_address_, has_address) == has_address) {
        return;
    }

    const auto host = numeric_address(address_).host;
    if (has_address) {
        log::info(fmt::format("monitor: this machine now has the address {}", host));
        plc_->set_alarm("monitor", "");
        return;
    }

    const auto alarm = fmt::format("the monitor cannot be reached until this machine has the "
                                   "address {}; check --web and the network",
                                   host);
    log::error("ALARM: " + alarm);
    plc_->set_alarm("monitor", alarm);
}

} // namespace takt::web
