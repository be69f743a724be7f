// How a master's request ended, and the counts that a link and each of its units keep of that.
#pragma once

#include "modbus/protocol/master/line_rules.hpp"

namespace takt::modbus {

/// The codes from 1 to 255 are the device's exception.
enum class ErrorCode : std::uint16_t {
    none = 0,
    timeout = 0x100,
    bad_frame = 0x101,
    link_down = 0x102,
    bad_pins = 0x103,     ///< The block's inputs ask for an impossible request.
    wrong_device = 0x104, ///< It answers, but is not the model that its profile describes.
};

constexpr ErrorCode error_code(Exception exception) {
    return static_cast<ErrorCode>(exception);
}

/// Whether the unit itself has replied. A gateway's exceptions say that it has not.
constexpr bool unit_replied(ErrorCode code) {
    return code < ErrorCode::timeout && code != error_code(Exception::gateway_path_unavailable) &&
           code != error_code(Exception::gateway_target_failed);
}

/// Whether the unit says that it has no such function or address.
constexpr bool is_unknown_to_unit(ErrorCode code) {
    return code == error_code(Exception::illegal_function) ||
           code == error_code(Exception::illegal_data_address);
}

struct Outcome {
    ErrorCode error = ErrorCode::none;
    Pdu reply;                ///< An exception too. Empty if there was none.
    Duration response_time{}; ///< From the first byte of the request to the last of the reply.

    unsigned attempts = 0;     ///< 0 if the request failed unsent.
    bool unit_is_down = false; ///< When the last attempt ended.
    bool was_probe = false;    ///< The unit was down already when the request was sent.

    /// The reply may be the late reply to an earlier request.
    bool is_ambiguous = false;

    /// An earlier write of another value has had no reply on a socket, and may still be carried
    /// out.
    bool may_be_overtaken = false;
};

struct Traffic {
    std::uint64_t requests = 0; ///< Frames sent, retries included.
    std::uint64_t replies = 0;  ///< Exceptions included.
    std::uint64_t exceptions = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t bad_frames = 0;
    std::uint64_t retries = 0;
    std::uint64_t skipped =
        0; ///< Requests that failed unsent, as they, their unit or link were down.
};

/// What was received and answered no request.
struct Discards {
    std::uint64_t stray_bytes = 0;
    std::uint64_t stray_frames = 0; ///< Whole and good, but late or from another unit.
};

} // namespace takt::modbus
