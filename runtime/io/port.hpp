// What a serial port and a TCP connection have in common. I/O thread only.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace takt::io {

using Octets = std::span<const std::uint8_t>;

/// None is called from within a call to the port, so each may write to it or destroy it.
struct PortEvents {
    static constexpr std::size_t max_chunk = 512;

    std::function<void(const std::string& warning)> opened; ///< The warning is most often "".
    std::function<void(Octets bytes)> received;             ///< At most `max_chunk` bytes.
    std::function<void(const std::string& cause)> lost;     ///< It failed, or could not be opened.
};

} // namespace takt::io
