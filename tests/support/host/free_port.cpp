#include "host/free_port.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <stdexcept>
#include <string>

namespace takt::test {
namespace {

template <class Address>
int bound_socket(int family, const Address& address) {
    const int descriptor = socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(descriptor, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

/// The claim is a name in the abstract socket space, which the kernel frees with the process.
bool claim_port(std::uint16_t port) {
    sockaddr_un address{.sun_family = AF_UNIX};
    ("takt-test-port-" + std::to_string(port)).copy(address.sun_path + 1, 32);
    return bound_socket(AF_UNIX, address) >= 0;
}

bool can_bind(std::uint16_t port) {
    const sockaddr_in address{
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int descriptor = bound_socket(AF_INET, address);
    return descriptor >= 0 && close(descriptor) == 0;
}

} // namespace

std::uint16_t free_port() {
    constexpr int first = 20000;
    constexpr int count = 12000;

    const int start = getpid() % count * 37;
    for (int tried = 0; tried < count; ++tried) {
        const auto port = static_cast<std::uint16_t>(first + (start + tried) % count);
        if (claim_port(port) && can_bind(port)) {
            return port;
        }
    }
    throw std::runtime_error{"no port is free"};
}

} // namespace takt::test
