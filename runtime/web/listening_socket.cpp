#include "web/listening_socket.hpp"

#include "base/input_error.hpp"

#include <fmt/core.h>

#include <netdb.h>
#include <netinet/in.h>

#include <array>
#include <memory>
#include <system_error>

namespace takt::web {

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
        enable_option(descriptor, SOL_SOCKET, SO_REUSEADDR);

        // This option applies to IPv6 sockets too.
        enable_option(descriptor, IPPROTO_IP, IP_FREEBIND);
    }

    auto& name = socket_address;
    if (!descriptor || bind(number, found->ai_addr, found->ai_addrlen) != 0 ||
        listen(number, SOMAXCONN) != 0 || getsockname(number, name.data(), &name.size) != 0) {
        throw failure(std::generic_category().message(errno));
    }
    address = numeric_address(name);
}

bool has_local_address(const control::SocketAddress& address) {
    auto any_port = address;
    if (any_port.storage.ss_family == AF_INET) {
        reinterpret_cast<sockaddr_in*>(any_port.data())->sin_port = 0;
    } else {
        reinterpret_cast<sockaddr_in6*>(any_port.data())->sin6_port = 0;
    }

    const Descriptor probe{socket(any_port.storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    return bind(probe.get(), any_port.data(), any_port.size) == 0 || errno != EADDRNOTAVAIL;
}

ListenAddress numeric_address(const control::SocketAddress& address) {
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{'0'};
    getnameinfo(address.data(), address.size, host.data(), host.size(), port.data(), port.size(),
                NI_NUMERICHOST | NI_NUMERICSERV);
    return {host.data(), static_cast<std::uint16_t>(std::stoi(port.data()))};
}

void enable_option(const Descriptor& socket, int level, int option) {
    const int on = 1;
    setsockopt(socket.get(), level, option, &on, sizeof on);
}

} // namespace takt::web
