// IP addresses, and the lists of them that a server accepts. Any thread may use these.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace takt::io {

/// An IPv6 address. An IPv4 address is in its mapped form, and so in the last four bytes.
using IpAddress = std::array<std::uint8_t, 16>;

std::optional<IpAddress> parse_ip_address(std::string_view text);
bool is_ipv4(const IpAddress& address);

struct Endpoint {
    IpAddress address{};
    std::uint16_t port = 0;
};

/// "192.0.2.9:50112" or "[2001:db8::9]:50112"
std::string to_string(const Endpoint& endpoint);

/// "192.0.2.9, 10.1.0.0/16". An empty list allows everyone.
class AllowList {
public:
    explicit AllowList(std::string_view text = {});

    /// The first entry that is not an address or a network. A list that has one allows nobody.
    const std::optional<std::string>& bad_entry() const { return bad_entry_; }

    bool allows(const IpAddress& address) const;

private:
    struct Network {
        IpAddress address{};
        unsigned prefix_bits = 0;

        static std::optional<Network> parse(std::string_view text);
        bool contains(const IpAddress& other) const;
    };

    std::vector<Network> networks_;
    std::optional<std::string> bad_entry_;
};

} // namespace takt::io
