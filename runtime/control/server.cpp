#include "control/server.hpp"

#include "base/log.hpp"
#include "control/commands.hpp"
#include "control/socket.hpp"

#include <unistd.h>

namespace takt::control {
namespace {

constexpr std::size_t max_request_size = std::size_t{1} << 20;
constexpr std::chrono::seconds request_timeout{10};

void log_thread_error(const std::system_error& error) {
    log::error(std::string{"control socket: "} + error.what());
}

Acceptor::Options acceptor_options() {
    return {
        .thread_name = "takt-control",
        .max_clients = 64,
        // Idle clients must not lock out an operator who wants to stop the machine.
        .when_full = Acceptor::WhenFull::drop_oldest,
        .on_stop = Acceptor::OnStop::finish_replies,
        .retry_delay = std::chrono::milliseconds{100},
        .on_thread_error = log_thread_error,
    };
}

void serve_command(Plc& plc, const Descriptor& socket) {
    if (const auto line = read_line(socket, max_request_size, request_timeout)) {
        write_all(socket, answer(plc, *line, peer_of(socket)));
    }
}

} // namespace

Server::Server(Plc& plc, std::string folder)
    : folder_{std::move(folder)},
      acceptor_{listen_in(folder_), acceptor_options(),
                [&plc](const Descriptor& socket, const SocketAddress& /*peer*/) {
                    serve_command(plc, socket);
                }} {}

Server::~Server() {
    unlink(socket_path(folder_).c_str());
}

} // namespace takt::control
