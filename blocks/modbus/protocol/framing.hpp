// The three ways to put a PDU on a wire, for both roles. These functions keep no state, and any
// thread may call them. RTU over TCP is Framing::rtu on a socket.
#pragma once

#include "modbus/protocol/pdu.hpp"

namespace takt::modbus {

enum class Framing : std::uint8_t { rtu, ascii, tcp };

struct Frame {
    std::uint16_t transaction = 0; ///< Only Framing::tcp carries it.
    std::uint8_t unit = 0;
    Pdu pdu;

    bool operator==(const Frame&) const = default;
};

/// The bytes on the wire of a frame whose PDU has `pdu_size`.
constexpr std::size_t frame_size(Framing framing, std::size_t pdu_size) {
    switch (framing) {
    case Framing::rtu:
        return 1 + pdu_size + 2;
    case Framing::ascii:
        return 1 + 2 * (1 + pdu_size + 1) + 2;
    default:
        return 7 + pdu_size;
    }
}

inline constexpr std::size_t max_frame_size = frame_size(Framing::ascii, max_pdu_size);
using Adu = Buffer<max_frame_size>;

Adu encode(Framing framing, const Frame& frame);

struct Decoded {
    enum class Status : std::uint8_t {
        complete,
        incomplete,   ///< More bytes may yet make a frame. Never so for `max_frame_size` bytes.
        bad_checksum, ///< `size` bytes had the shape of a frame.
        malformed,    ///< No frame starts here. A TCP stream cannot recover from this.
    };

    Status status = Status::incomplete;

    /// The bytes that the frame took. If it is malformed, those to skip before another can start.
    std::size_t size = 0;
    Frame frame;
};

/// Decodes the frame at the start of `bytes`, which may hold less or more than one. An RTU frame's
/// end is found by its function's length rule, and without a rule by its checksum. The other
/// framings mark the end themselves, so their PDUs are not checked against the rule: see
/// has_valid_size.
Decoded decode(Framing framing, Direction direction, Bytes bytes);

/// An RTU frame that is known, by the silence after it, to be all of `bytes`.
Decoded decode_whole_rtu(Bytes bytes);

} // namespace takt::modbus
