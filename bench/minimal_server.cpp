// The upper bound for serving:  minimal_server PORT
//
// It makes the fewest system calls that a server can, and does nothing else: whatever arrives is
// treated as one read of 125 registers, and gets the same reply.
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>

namespace {

constexpr std::array<std::uint8_t, 259> reply{0, 1, 0, 0, 0, 253, 1, 3, 250};

void watch(int watcher, int socket) {
    epoll_event event{EPOLLIN, {.fd = socket}};
    epoll_ctl(watcher, EPOLL_CTL_ADD, socket, &event);
}

void answer(int client) {
    std::array<std::uint8_t, 64> request{};
    if (recv(client, request.data(), request.size(), 0) <= 0 ||
        send(client, reply.data(), reply.size(), MSG_NOSIGNAL) < 0) {
        close(client);
    }
}

} // namespace

int main(int argc, char** argv) {
    const auto port = static_cast<std::uint16_t>(argc == 2 ? std::atoi(argv[1]) : 0);
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (port == 0 ||
        bind(listener, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
        listen(listener, 64) != 0) {
        std::perror("minimal_server PORT");
        return 1;
    }

    // Accepted sockets inherit this option.
    const int on = 1;
    setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);

    const int watcher = epoll_create1(0);
    watch(watcher, listener);
    std::array<epoll_event, 64> events{};
    for (int count = 0; (count = epoll_wait(watcher, events.data(), events.size(), -1)) > 0;) {
        for (const auto& event : std::span{events}.first(static_cast<std::size_t>(count))) {
            if (event.data.fd == listener) {
                watch(watcher, accept(listener, nullptr, nullptr));
            } else {
                answer(event.data.fd);
            }
        }
    }
}
