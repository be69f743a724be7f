// Finds a slave's requests on a serial line, among other units' requests and replies, noise, and
// frames that arrive in pieces. It has no clock: the caller reports silences. One thread at a time
// may call it.
#pragma once

#include "modbus/protocol/framing.hpp"

#include <functional>
#include <optional>

namespace takt::modbus {

struct ReceivedFrame {
    enum class Kind : std::uint8_t {
        request,       ///< To a unit of ours, or a broadcast.
        other_message, ///< A good frame to or from another unit.
        bad_frame,
        overrun, ///< More noise without a pause than any frame is long.
    };

    Kind kind{};
    Frame frame;
    Adu bytes;
};

/// For how long nothing has arrived.
enum class Silence : std::uint8_t {
    none,
    pause,  ///< Longer than an adapter holds bytes back, so probably the end of a frame.
    lasting ///< The rest of a frame will never come.
};

class RequestReceiver {
public:
    /// `framing` is RTU or ASCII.
    RequestReceiver(Framing framing, std::function<bool(std::uint8_t unit)> is_ours);

    /// The most that may be added between two rounds of `next`.
    static constexpr std::size_t max_chunk = 512;

    void add(Bytes bytes) { buffer_.put(bytes); }

    /// Call it until it gives nothing.
    std::optional<ReceivedFrame> next(Silence silence);

    bool empty() const { return buffer_.empty(); }
    void clear() { buffer_.clear(); }

private:
    std::optional<ReceivedFrame> next_ascii(Silence silence);
    std::optional<ReceivedFrame> next_rtu(Silence silence);
    std::optional<ReceivedFrame> recover(const Decoded& front, bool may_be_arriving,
                                         Silence silence);
    bool concerns_us(std::uint8_t unit) const;
    ReceivedFrame take(const Decoded& decoded);
    ReceivedFrame drop(std::size_t size, ReceivedFrame::Kind kind = ReceivedFrame::Kind::bad_frame);

    Framing framing_;
    std::function<bool(std::uint8_t)> is_ours_;
    Buffer<max_frame_size + max_chunk> buffer_;
};

} // namespace takt::modbus
