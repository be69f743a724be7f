#include "control/server.hpp"

#include "base/log.hpp"
#include "control/commands.hpp"
#include "control/socket.hpp"

#include <sys/socket.h>

namespace takt::control {
namespace {

constexpr std::size_t most_connections = 64;
constexpr std::size_t longest_request = std::size_t{1} << 20;
constexpr std::chrono::seconds time_to_ask{10};

} // namespace

Server::Server(Plc& plc, std::string folder)
    : plc_{&plc},
      folder_{std::move(folder)},
      listener_{listen_in(folder_)},
      acceptor_{[this](const std::stop_token& stop) { accept_all(stop); }} {}

Server::~Server() {
    unlink(socket_path(folder_).c_str());

    // Shutting a socket down ends the call that waits on it.
    acceptor_.request_stop();
    shutdown(listener_.get(), SHUT_RDWR);
    acceptor_.join();
    for (const auto& connection : connections_) {
        shutdown(connection.socket.get(), SHUT_RD);
    }
}

void Server::accept_all(const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "takt-control");

    while (!stop.stop_requested()) {
        Descriptor socket{accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC)};
        connections_.remove_if(
            [](const Connection& connection) { return connection.finished.load(); });

        if (socket) {
            admit(std::move(socket));
        } else if (!stop.stop_requested()) {
            // The process is out of descriptors, and asking again at once would only burn CPU.
            std::this_thread::sleep_for(std::chrono::milliseconds{100});
        }
    }
}

void Server::admit(Descriptor socket) {
    // Silent clients must not lock out the one who wants to stop the machine. Those that have
    // asked already are not affected.
    if (connections_.size() >= most_connections) {
        shutdown(connections_.front().socket.get(), SHUT_RD);
        connections_.pop_front();
    }

    auto& connection = connections_.emplace_back(std::move(socket));
    try {
        connection.thread = std::jthread{[this, &connection] { serve(connection); }};
    } catch (const std::system_error& error) {
        log::error(std::string{"control socket: "} + error.what());
        connections_.pop_back();
    }
}

void Server::serve(Connection& connection) {
    const auto& socket = connection.socket;
    if (const auto line = read_line(socket, longest_request, time_to_ask)) {
        write_all(socket, answer(*plc_, *line, peer_of(socket)));
    }

    shutdown(socket.get(), SHUT_RDWR);
    connection.finished = true;
}

} // namespace takt::control
