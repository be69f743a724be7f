#include "web/monitor.hpp"

#include "base/log.hpp"
#include "web/api.hpp"
#include "web/http.hpp"

#include <fmt/core.h>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <sys/resource.h>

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

Monitor::Monitor(Plc& plc, BoundListener bound_listener) {
    log::info(
        fmt::format("monitor: http://{}/ ({})", to_string(bound_listener.socket.address),
                    bound_listener.access.is_writable() ? "changes need the token" : "read-only"));

    api_ = std::make_unique<Api>(plc, std::move(bound_listener.access));
    acceptor_.emplace(std::move(bound_listener.socket.descriptor), acceptor_options(),
                      [this](const Descriptor& socket, const control::SocketAddress& peer) {
                          serve_client(*api_, socket, peer);
                      });
}

Monitor::~Monitor() = default;

} // namespace takt::web
