// The Unix socket in a state folder, for both server and client. Only one thread at a time may use
// a descriptor.
#pragma once

#include "base/descriptor.hpp"

#include <chrono>
#include <optional>
#include <string>

namespace takt::control {

std::string socket_path(const std::string& folder);

// These throw std::system_error.

/// Replaces a socket that a killed PLC has left. Only the owner and the group may connect.
Descriptor listen_in(const std::string& folder);
Descriptor connect_to(const std::string& folder);

/// Reads a line, without its line feed. Returns nothing if the line is longer than `limit`, on a
/// timeout, or if the peer closes without sending.
std::optional<std::string> read_line(const Descriptor& socket, std::size_t limit,
                                     std::chrono::milliseconds timeout);

/// Returns false if the peer has disconnected, or does not read.
bool write_all(const Descriptor& socket, std::string_view bytes);

/// "alice (uid 1000, pid 4711)"
std::string peer_of(const Descriptor& socket);

} // namespace takt::control
