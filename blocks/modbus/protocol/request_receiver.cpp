#include "modbus/protocol/request_receiver.hpp"

#include "modbus/protocol/functions.hpp"

namespace takt::modbus {
namespace {

constexpr std::size_t longest_rtu_frame = frame_size(Framing::rtu, max_pdu_size);

bool is_complete(const Decoded& decoded) {
    return decoded.status == Decoded::Status::complete;
}

bool is_incomplete(const Decoded& decoded) {
    return decoded.status == Decoded::Status::incomplete;
}

bool has_known_function(Bytes rtu) {
    return rtu.size() < 2 || find_function(rtu[1]) != nullptr;
}

/// The start of a valid request at the end of `bytes`, which one stray byte may follow; 0 if there
/// is none. An earlier request is ignored: its master has moved on, and a reply would collide.
std::size_t start_of_last_request(Bytes bytes) {
    for (std::size_t start = 1; start < bytes.size(); ++start) {
        const auto rest = bytes.subspan(start);
        if (!has_known_function(rest)) {
            continue;
        }

        const auto decoded = decode(Framing::rtu, Direction::request, rest);
        if (is_complete(decoded) && decoded.size + 1 >= rest.size()) {
            return start;
        }
    }
    return 0;
}

} // namespace

RequestReceiver::RequestReceiver(Framing framing, std::function<bool(std::uint8_t)> is_ours)
    : framing_{framing}, is_ours_{std::move(is_ours)} {}

std::optional<ReceivedFrame> RequestReceiver::next(Silence silence) {
    if (buffer_.empty()) {
        return std::nullopt;
    }
    return framing_ == Framing::ascii ? next_ascii(silence) : next_rtu(silence);
}

std::optional<ReceivedFrame> RequestReceiver::next_ascii(Silence silence) {
    const auto decoded = decode(Framing::ascii, Direction::request, buffer_.bytes());
    if (is_complete(decoded)) {
        return take(decoded);
    }
    if (is_incomplete(decoded)) {
        return silence == Silence::lasting ? std::optional{drop(buffer_.size())} : std::nullopt;
    }
    return drop(decoded.size, decoded.size == max_frame_size ? ReceivedFrame::Kind::overrun
                                                             : ReceivedFrame::Kind::bad_frame);
}

std::optional<ReceivedFrame> RequestReceiver::next_rtu(Silence silence) {
    const auto bytes = buffer_.bytes();
    const auto request = decode(Framing::rtu, Direction::request, bytes);
    bool may_be_arriving = is_incomplete(request);

    if (!concerns_us(bytes[0])) {
        // A frame with a zero after it still has a good checksum, so the shorter reading wins.
        const auto reply = decode(Framing::rtu, Direction::reply, bytes);
        if (is_complete(reply) && (!is_complete(request) || reply.size < request.size)) {
            return take(reply);
        }
        may_be_arriving = may_be_arriving || is_incomplete(reply);
    }

    if (is_complete(request)) {
        return take(request);
    }
    return recover(request, may_be_arriving, silence);
}

std::optional<ReceivedFrame> RequestReceiver::recover(const Decoded& front, bool may_be_arriving,
                                                      Silence silence) {
    const auto bytes = buffer_.bytes();
    if (silence != Silence::none) {
        // A frame with a good checksum but the wrong length for its function gets an exception.
        if (const auto whole = decode_whole_rtu(bytes); is_complete(whole)) {
            return take(whole);
        }
    } else if (may_be_arriving && has_known_function(bytes)) {
        return std::nullopt;
    }

    auto junk = start_of_last_request(bytes);
    if (junk == 0 && silence >= (may_be_arriving ? Silence::lasting : Silence::pause)) {
        junk = bytes.size();
    }
    if (junk > 0) {
        // Damaged frames that have kept their shape are counted one by one.
        const bool has_shape = front.status == Decoded::Status::bad_checksum;
        return drop(has_shape && front.size + 1 < junk ? front.size : junk);
    }

    if (bytes.size() >= 2 * longest_rtu_frame) {
        return drop(bytes.size() - longest_rtu_frame, ReceivedFrame::Kind::overrun);
    }
    return std::nullopt;
}

bool RequestReceiver::concerns_us(std::uint8_t unit) const {
    return unit == broadcast_unit || is_ours_(unit);
}

ReceivedFrame RequestReceiver::take(const Decoded& decoded) {
    const bool for_us = concerns_us(decoded.frame.unit);
    auto received = drop(decoded.size, for_us ? ReceivedFrame::Kind::request
                                              : ReceivedFrame::Kind::other_message);
    received.frame = decoded.frame;
    return received;
}

ReceivedFrame RequestReceiver::drop(std::size_t size, ReceivedFrame::Kind kind) {
    ReceivedFrame received{kind, {}, Adu{buffer_.bytes().first(std::min(size, Adu::capacity))}};
    buffer_.consume(size);
    return received;
}

} // namespace takt::modbus
