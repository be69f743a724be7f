// Where the monitor listens, and who may make changes. It is plain data.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace takt::web {

struct ListenAddress {
    std::string host = "127.0.0.1"; ///< An IPv4 or IPv6 address.
    std::uint16_t port = 0;         ///< 0 means any free port.
};

/// Reads `8080`, `0.0.0.0:8080`, `localhost:8080` or `[::1]:8080`.
std::optional<ListenAddress> parse_listen_address(std::string_view text);

std::string to_string(const ListenAddress& address);

struct Options {
    std::optional<ListenAddress> listen; ///< Without it there is no monitor.
    std::string token_file;              ///< Without it nothing can be changed.
    std::vector<std::string> host_names; ///< Extra names for this machine in the Host header.
};

} // namespace takt::web
