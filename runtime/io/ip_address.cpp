#include "io/ip_address.hpp"

#include <fmt/core.h>

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>

namespace takt::io {
namespace {

constexpr std::size_t ipv4_start = 12;
constexpr IpAddress ipv4_mapped{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};

} // namespace

std::optional<IpAddress> parse_ip_address(std::string_view text) {
    const std::string terminated{text};
    auto address = ipv4_mapped;
    if (::inet_pton(AF_INET, terminated.c_str(), &address[ipv4_start]) == 1 ||
        ::inet_pton(AF_INET6, terminated.c_str(), address.data()) == 1) {
        return address;
    }
    return std::nullopt;
}

bool is_ipv4(const IpAddress& address) {
    return std::equal(address.begin(), address.begin() + ipv4_start, ipv4_mapped.begin());
}

std::string to_string(const Endpoint& endpoint) {
    char text[INET6_ADDRSTRLEN] = "";
    if (is_ipv4(endpoint.address)) {
        ::inet_ntop(AF_INET, &endpoint.address[ipv4_start], text, sizeof text);
        return fmt::format("{}:{}", text, endpoint.port);
    }
    ::inet_ntop(AF_INET6, endpoint.address.data(), text, sizeof text);
    return fmt::format("[{}]:{}", text, endpoint.port);
}

AllowList::AllowList(std::string_view text) {
    while (!text.empty() && !bad_entry_) {
        const auto entry = text.substr(0, text.find_first_of(",; \t"));
        text.remove_prefix(std::min(entry.size() + 1, text.size()));

        if (const auto network = Network::parse(entry)) {
            networks_.push_back(*network);
        } else if (!entry.empty()) {
            bad_entry_ = entry;
        }
    }
}

bool AllowList::allows(const IpAddress& address) const {
    const auto contains = [&](const Network& network) { return network.contains(address); };
    return !bad_entry_ && (networks_.empty() || std::ranges::any_of(networks_, contains));
}

std::optional<AllowList::Network> AllowList::Network::parse(std::string_view text) {
    constexpr unsigned all_bits = 128;
    const auto slash = text.find('/');
    const auto address = parse_ip_address(text.substr(0, slash));
    if (!address) {
        return std::nullopt;
    }
    if (slash == std::string_view::npos) {
        return Network{*address, all_bits};
    }

    const unsigned implied = text.find(':') == std::string_view::npos ? ipv4_start * 8 : 0;
    const char* const end = text.data() + text.size();
    unsigned bits = 0;
    const auto [stop, error] = std::from_chars(&text[slash] + 1, end, bits);
    if (error != std::errc{} || stop != end || bits > all_bits - implied) {
        return std::nullopt;
    }
    return Network{*address, implied + bits};
}

bool AllowList::Network::contains(const IpAddress& other) const {
    for (unsigned bit = 0; bit < prefix_bits; ++bit) {
        if (((address[bit / 8] ^ other[bit / 8]) & 0x80U >> bit % 8) != 0) {
            return false;
        }
    }
    return true;
}

} // namespace takt::io
