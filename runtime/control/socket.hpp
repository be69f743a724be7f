// The Unix socket in a state folder, from either end. Each descriptor has one thread at a time.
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

/// Without its line feed. Nothing if it is longer than `limit`, or late, or if nothing comes.
std::optional<std::string> read_line(const Descriptor& socket, std::size_t limit,
                                     std::chrono::milliseconds patience);

/// False if the peer has gone, or does not read.
bool write_all(const Descriptor& socket, std::string_view bytes);

/// "alice (uid 1000, pid 4711)"
std::string peer_of(const Descriptor& socket);

} // namespace takt::control
