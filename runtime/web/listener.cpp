#include "web/listener.hpp"

#include "base/input_error.hpp"
#include "base/log.hpp"

#include <fmt/core.h>

#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/resource.h>

#include <array>
#include <memory>
#include <system_error>

namespace takt::web {
namespace {

/// One end of a socket, as the system reports it.
struct SocketName {
    sockaddr_storage storage{};
    socklen_t size = sizeof storage;

    sockaddr* data() { return reinterpret_cast<sockaddr*>(&storage); }

    ListenAddress address() {
        std::array<char, NI_MAXHOST> host{};
        std::array<char, NI_MAXSERV> port{'0'};
        getnameinfo(data(), size, host.data(), host.size(), port.data(), port.size(),
                    NI_NUMERICHOST | NI_NUMERICSERV);
        return {host.data(), static_cast<std::uint16_t>(std::stoi(port.data()))};
    }
};

void turn_on(int socket, int level, int option) {
    const int on = 1;
    setsockopt(socket, level, option, &on, sizeof on);
}

/// A batch thread does not take the CPU from a running one when it wakes. The threads that this one
/// starts inherit all of it.
void give_way_to_the_scan() {
    constexpr int niceness = 10;
    const sched_param no_priority{};

    pthread_setname_np(pthread_self(), "takt-web");
    pthread_setschedparam(pthread_self(), SCHED_BATCH, &no_priority);
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), niceness);
}

} // namespace

ListeningSocket::ListeningSocket(const ListenAddress& wanted) {
    const auto failure = [&](const std::string& cause) {
        return InputError{
            fmt::format("the monitor cannot listen on {}: {}", to_string(wanted), cause),
            "give --web another address or port"};
    };

    const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    const auto port = std::to_string(wanted.port);
    if (const int error = getaddrinfo(wanted.host.c_str(), port.c_str(), &hints, &found)) {
        throw failure(gai_strerror(error));
    }
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner{found, freeaddrinfo};

    descriptor = Descriptor{socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    const int number = descriptor.get();
    if (descriptor) {
        turn_on(number, SOL_SOCKET, SO_REUSEADDR);
    }

    SocketName name;
    if (!descriptor || bind(number, found->ai_addr, found->ai_addrlen) != 0 ||
        listen(number, SOMAXCONN) != 0 || getsockname(number, name.data(), &name.size) != 0) {
        throw failure(std::generic_category().message(errno));
    }
    address = name.address();
}

Listener::Listener(ListeningSocket socket, Serve serve, std::string busy_reply)
    : socket_{std::move(socket)},
      serve_{std::move(serve)},
      busy_reply_{std::move(busy_reply)},
      acceptor_{[this](const std::stop_token& stop) { run(stop); }} {}

Listener::~Listener() {
    acceptor_.request_stop();
    shutdown(socket_.descriptor.get(), SHUT_RDWR);
}

void Listener::run(const std::stop_token& stop) {
    give_way_to_the_scan();

    while (!stop.stop_requested()) {
        SocketName peer;
        Descriptor socket{accept4(socket_.descriptor.get(), peer.data(), &peer.size,
                                  SOCK_CLOEXEC | SOCK_NONBLOCK)};
        connections_.remove_if([](const Connection& it) { return it.finished.load(); });

        if (socket) {
            admit(std::move(socket), peer.address().host);
        } else if (!stop.stop_requested()) {
            // Out of descriptors or memory, which trying again at once would not cure.
            std::this_thread::sleep_for(std::chrono::milliseconds{50});
        }
    }

    for (const auto& connection : connections_) {
        shutdown(connection.socket.get(), SHUT_RDWR);
    }
    connections_.clear();
}

void Listener::admit(Descriptor socket, const std::string& peer) {
    if (connections_.size() >= most_connections) {
        send(socket.get(), busy_reply_.data(), busy_reply_.size(), MSG_NOSIGNAL);
        return;
    }

    turn_on(socket.get(), IPPROTO_TCP, TCP_NODELAY);
    auto& connection = connections_.emplace_back();
    connection.socket = std::move(socket);

    const auto serve = [this, &connection, peer] {
        try {
            serve_(connection.socket.get(), peer);
        } catch (const std::exception& error) {
            log::error(fmt::format("monitor: {}", error.what()));
        }
        shutdown(connection.socket.get(), SHUT_RDWR);
        connection.finished = true;
    };

    try {
        connection.thread = std::jthread{serve};
    } catch (const std::system_error&) {
        // The system has no thread to spare. The client can try again; the PLC must run on.
        connections_.pop_back();
    }
}

} // namespace takt::web
