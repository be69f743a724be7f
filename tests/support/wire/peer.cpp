#include "wire/peer.hpp"

#include "wire/hex.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

namespace takt::test {
namespace {

struct SocketAddress {
    SocketAddress(const char* host, std::uint16_t port) {
        address.sin_family = AF_INET;
        address.sin_port = htons(port);
        ::inet_pton(AF_INET, host, &address.sin_addr);
    }

    sockaddr* get() { return reinterpret_cast<sockaddr*>(&address); }

    sockaddr_in address{};
    socklen_t size = sizeof address;
};

int open_socket(int level, int option) {
    const int socket = ::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const int on = 1;
    ::setsockopt(socket, level, option, &on, sizeof on);
    return socket;
}

int connect_from(const char* source, std::uint16_t port) {
    std::signal(SIGPIPE, SIG_IGN);

    int socket = -1;
    const auto connect = [&] {
        SocketAddress local{source, 0};
        SocketAddress remote{"127.0.0.1", port};
        socket = open_socket(IPPROTO_TCP, TCP_NODELAY);
        if (::bind(socket, local.get(), local.size) == 0 &&
            ::connect(socket, remote.get(), remote.size) == 0) {
            return true;
        }
        ::close(socket);
        return false;
    };
    if (!wait_until(connect)) {
        throw std::runtime_error{"nothing listens on port " + std::to_string(port)};
    }
    return socket;
}

bool becomes_readable(int descriptor, std::chrono::milliseconds limit) {
    pollfd events{descriptor, POLLIN, 0};
    return ::poll(&events, 1, static_cast<int>(limit.count())) > 0;
}

} // namespace

void Peer::close() {
    if (descriptor_ >= 0) {
        ::close(descriptor_);
        descriptor_ = -1;
    }
}

void Peer::send(std::string_view hex) const {
    const auto bytes = from_hex(hex);
    [[maybe_unused]] const auto failure_shows_in_the_reply =
        ::write(descriptor_, bytes.data(), bytes.size());
}

std::string Peer::receive(std::size_t size, std::chrono::milliseconds limit) const {
    std::vector<std::uint8_t> bytes(size);
    std::size_t received = 0;
    while (received < size && becomes_readable(descriptor_, limit)) {
        const auto more = ::read(descriptor_, &bytes[received], size - received);
        if (more <= 0) {
            break;
        }
        received += static_cast<std::size_t>(more);
    }
    return to_hex(modbus::Bytes{bytes}.first(received));
}

std::string Peer::exchange(std::string_view hex, std::string_view expected) const {
    send(hex);
    return receive(from_hex(expected).size());
}

TcpPeer::TcpPeer(std::uint16_t port, const char* source) : Peer{connect_from(source, port)} {}

bool TcpPeer::is_listening(std::uint16_t port) {
    // With this option on both sockets, only a listener is in the way.
    const int socket = open_socket(SOL_SOCKET, SO_REUSEADDR);
    SocketAddress address{"127.0.0.1", port};
    const bool is_taken = ::bind(socket, address.get(), address.size) != 0;
    ::close(socket);
    return is_taken;
}

std::string TcpPeer::ask(std::string_view pdu, std::uint8_t unit) {
    send(framed(modbus::Framing::tcp, unit, pdu, ++transaction_));

    const auto header = from_hex(receive(7));
    if (header.size() < 7) {
        return {};
    }
    if (modbus::word_at(header, 0) != transaction_ || header[6] != unit) {
        return "the wrong header: " + to_hex(header);
    }
    return receive(modbus::word_at(header, 2) - 1U);
}

bool TcpPeer::is_closed_by_server() const {
    std::uint8_t byte = 0;
    return becomes_readable(descriptor(), patience) && ::read(descriptor(), &byte, 1) <= 0;
}

void TcpPeer::abort() {
    const linger at_once{1, 0};
    ::setsockopt(descriptor(), SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
    close();
}

void TcpPeer::vanish() const {
    sock_filter drop_all = BPF_STMT(BPF_RET | BPF_K, 0);
    const sock_fprog filter{1, &drop_all};
    ::setsockopt(descriptor(), SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter);
}

std::uint16_t TcpPeer::local_port() const {
    SocketAddress local{"127.0.0.1", 0};
    ::getsockname(descriptor(), local.get(), &local.size);
    return ntohs(local.address.sin_port);
}

PtyPeer::PtyPeer() : Peer{::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)} {
    char name[64] = "";
    if (::unlockpt(descriptor()) != 0 || ::ptsname_r(descriptor(), name, sizeof name) != 0) {
        throw std::runtime_error{"no pseudo-terminal is to be had"};
    }
    path_ = name;
}

} // namespace takt::test
