// How to open a serial port or a TCP connection. It is plain data.
#pragma once

#include <cstdint>
#include <string>

namespace takt {

enum class Parity { none, even, odd };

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

} // namespace takt
