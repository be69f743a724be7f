#include "modbus/transport/frame_log.hpp"

#include "base/log.hpp"
#include "modbus/protocol/describe.hpp"

#include <fmt/core.h>

namespace takt::modbus {

std::string FrameLog::Entry::hex() const {
    return to_hex(bytes.bytes());
}

std::string FrameLog::Entry::meaning() const {
    return describe_frame(framing, direction, bytes.bytes());
}

void FrameLog::record(std::string_view channel, bool sent, Framing framing, Direction direction,
                      Bytes bytes) {
    auto& entry = ring_[recorded_++ % capacity];
    entry.at = std::chrono::system_clock::now();
    entry.channel = channel;
    entry.sent = sent;
    entry.framing = framing;
    entry.direction = direction;
    entry.bytes.clear();
    entry.bytes.put(bytes.first(std::min(bytes.size(), Adu::capacity)));

    if (trace_) {
        log::info(
            fmt::format("{} {} {}  {}", channel, sent ? '>' : '<', entry.hex(), entry.meaning()));
    }
}

std::vector<FrameLog::Entry> FrameLog::latest() const {
    std::vector<Entry> entries;
    for (auto i = recorded_ - std::min(recorded_, capacity); i < recorded_; ++i) {
        entries.push_back(ring_[i % capacity]);
    }
    return entries;
}

} // namespace takt::modbus
