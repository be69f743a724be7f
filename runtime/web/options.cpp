#include "web/options.hpp"

#include "io/ip_address.hpp"

#include <charconv>

namespace takt::web {

std::optional<ListenAddress> parse_listen_address(std::string_view text) {
    ListenAddress address;
    if (const auto colon = text.rfind(':'); colon != std::string_view::npos) {
        const auto host = text.substr(0, colon);
        text.remove_prefix(colon + 1);

        if (host.starts_with('[') && host.ends_with(']')) {
            address.host = host.substr(1, host.size() - 2);
        } else if (host.find(':') != std::string_view::npos) {
            return std::nullopt;
        } else if (host != "localhost") {
            address.host = host;
        }
    }

    const auto [stop, error] = std::from_chars(text.begin(), text.end(), address.port);
    const bool is_valid =
        error == std::errc{} && stop == text.end() && io::parse_ip_address(address.host);
    return is_valid ? std::optional{address} : std::nullopt;
}

std::string to_string(const ListenAddress& address) {
    const bool is_ipv6 = address.host.find(':') != std::string::npos;
    return (is_ipv6 ? '[' + address.host + ']' : address.host) + ':' + std::to_string(address.port);
}

} // namespace takt::web
