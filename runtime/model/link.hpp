// A `<serial>` or `<tcp>` element: a way to reach field devices.
#pragma once

#include "base/source.hpp"

#include <chrono>
#include <string>
#include <variant>

namespace takt {

enum class Parity { none, even, odd };
enum class LinkMode { rtu, ascii, tcp };

struct SerialSettings {
    std::string device;
    unsigned baud = 19200;
    Parity parity = Parity::even;
    unsigned data_bits = 8;
    unsigned stop_bits = 1;
    bool echo = false;
    bool rs485 = false;

    bool operator==(const SerialSettings&) const = default;
};

struct TcpSettings {
    std::string host;
    std::uint16_t port = 502;

    bool operator==(const TcpSettings&) const = default;
};

struct LinkSettings {
    std::string name;
    std::variant<SerialSettings, TcpSettings> medium;
    LinkMode mode = LinkMode::rtu;
    std::chrono::nanoseconds timeout = std::chrono::seconds{1};
    unsigned retries = 2;
    std::chrono::nanoseconds guard = std::chrono::milliseconds{50};       ///< After a timeout.
    std::chrono::nanoseconds turnaround = std::chrono::milliseconds{100}; ///< After a broadcast.

    bool operator==(const LinkSettings&) const = default;
};

struct LinkDeclaration {
    Position at;
    LinkSettings settings;
};

} // namespace takt
