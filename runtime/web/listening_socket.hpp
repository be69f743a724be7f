// The TCP socket on which the monitor listens. Any thread may call these.
#pragma once

#include "base/descriptor.hpp"
#include "control/acceptor.hpp"
#include "web/options.hpp"

namespace takt::web {

struct ListeningSocket {
    /// Throws InputError, which names the cause, if the address cannot be bound. An address that
    /// the machine does not have yet is no error: the socket serves as soon as the address is
    /// added.
    explicit ListeningSocket(const ListenAddress& wanted);

    ListenAddress address; ///< Has the actual port, if port 0 was asked for.
    control::SocketAddress socket_address;
    Descriptor descriptor;
};

/// Whether this machine has the address. The port does not matter.
bool has_local_address(const control::SocketAddress& address);

/// The host and the port as numbers, without any name lookup.
ListenAddress numeric_address(const control::SocketAddress& address);

/// Sets a socket option that is a flag.
void enable_option(const Descriptor& socket, int level, int option);

} // namespace takt::web
