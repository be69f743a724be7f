// The latest frames of all links and servers, for the monitor and `--trace-frames`. I/O thread
// only.
#pragma once

#include "modbus/protocol/framing.hpp"

#include <chrono>
#include <string>
#include <vector>

namespace takt::modbus {

class FrameLog {
public:
    struct Entry {
        std::chrono::system_clock::time_point at;
        std::string channel;
        bool sent = false;
        Framing framing{};
        Direction direction{};
        Adu bytes;

        std::string hex() const;
        std::string meaning() const;
    };

    static constexpr std::size_t capacity = 64;

    /// With `trace`, every frame is logged too.
    explicit FrameLog(bool trace) : trace_{trace} {}

    /// Only copies, unless it traces. `channel` names the link or the server.
    void record(std::string_view channel, bool sent, Framing framing, Direction direction,
                Bytes bytes);

    /// Oldest first.
    std::vector<Entry> latest() const;

private:
    bool trace_;
    std::size_t recorded_ = 0;
    std::vector<Entry> ring_{capacity};
};

} // namespace takt::modbus
