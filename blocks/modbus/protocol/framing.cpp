#include "modbus/protocol/framing.hpp"

#include "modbus/protocol/checksum.hpp"
#include "modbus/protocol/functions.hpp"

#include <charconv>

namespace takt::modbus {
namespace {

constexpr std::size_t min_rtu_size = frame_size(Framing::rtu, 1);
constexpr std::size_t max_rtu_size = frame_size(Framing::rtu, max_pdu_size);
constexpr std::uint16_t modbus_protocol_id = 0;

/// A unit, a PDU and an LRC: what an ASCII frame writes as digits.
using AsciiContent = Buffer<1 + max_pdu_size + 1>;

void encode_rtu(const Frame& frame, Adu& adu) {
    adu.put_byte(frame.unit).put(frame.pdu.bytes());

    const std::size_t crc = crc16(adu.bytes());
    adu.put_byte(crc).put_byte(crc >> 8);
}

void encode_ascii(const Frame& frame, Adu& adu) {
    constexpr std::uint8_t digits[] = "0123456789ABCDEF";

    AsciiContent content;
    content.put_byte(frame.unit).put(frame.pdu.bytes());
    content.put_byte(lrc(content.bytes()));

    adu.put_byte(':');
    for (const auto byte : content) {
        adu.put_byte(digits[byte >> 4]).put_byte(digits[byte & 0x0F]);
    }
    adu.put_byte('\r').put_byte('\n');
}

void encode_tcp(const Frame& frame, Adu& adu) {
    adu.put_word(frame.transaction).put_word(modbus_protocol_id).put_word(1 + frame.pdu.size());
    adu.put_byte(frame.unit).put(frame.pdu.bytes());
}

/// A frame whose checksum ends in a zero byte, as one in 256 does, also passes one byte early.
/// Diagnostics carry whole words, which settles that. For any other function the zero is included.
Decoded decode_rtu_by_checksum(Bytes bytes, std::size_t least) {
    const auto most = std::min(bytes.size(), max_rtu_size);
    const bool has_words = FunctionCode{bytes[1]} == FunctionCode::diagnostics;

    std::uint16_t crc = crc_start;
    for (std::size_t size = 1; size <= most; ++size) {
        crc = crc16(bytes.subspan(size - 1, 1), crc);
        if (crc != 0 || size < least || (has_words && size % 2 != 0)) {
            continue;
        }

        const bool zero_follows = !has_words && size < most && bytes[size] == 0;
        return decode_whole_rtu(bytes.first(zero_follows ? size + 1 : size));
    }
    return most == max_rtu_size ? Decoded{Decoded::Status::malformed, 1} : Decoded{};
}

Decoded decode_rtu(Direction direction, Bytes bytes) {
    if (bytes.empty()) {
        return {};
    }

    const auto pdu = pdu_size(direction, bytes.subspan(1));
    const auto size = frame_size(Framing::rtu, pdu.size);
    if (size > max_rtu_size) {
        return {Decoded::Status::malformed, 1};
    }
    if (pdu.kind == PduSize::Kind::open) {
        return decode_rtu_by_checksum(bytes, size);
    }
    return bytes.size() < size ? Decoded{} : decode_whole_rtu(bytes.first(size));
}

/// `line` runs from a colon to a line feed.
Decoded decode_ascii_line(Bytes line) {
    const auto size = line.size();
    if (size < frame_size(Framing::ascii, 1) || size % 2 == 0 || line[size - 2] != '\r') {
        return {Decoded::Status::malformed, size};
    }

    AsciiContent content;
    for (std::size_t i = 1; i < size - 2; i += 2) {
        const auto* digits = reinterpret_cast<const char*>(&line[i]);
        std::uint8_t byte = 0;
        if (std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
            return {Decoded::Status::malformed, size};
        }
        content.put_byte(byte);
    }

    if (lrc(content.bytes()) != 0) {
        return {Decoded::Status::bad_checksum, size};
    }
    const Pdu pdu{content.bytes().subspan(1, content.size() - 2)};
    return {Decoded::Status::complete, size, {0, content[0], pdu}};
}

Decoded decode_ascii(Bytes bytes) {
    if (bytes.empty()) {
        return {};
    }

    // A colon starts a new frame wherever it stands.
    const auto most = std::min(bytes.size(), max_frame_size);
    const bool started = bytes[0] == ':';
    for (std::size_t i = 1; i < most; ++i) {
        if (bytes[i] == ':') {
            return {Decoded::Status::malformed, i};
        }
        if (started && bytes[i] == '\n') {
            return decode_ascii_line(bytes.first(i + 1));
        }
    }
    return started && most < max_frame_size ? Decoded{} : Decoded{Decoded::Status::malformed, most};
}

Decoded decode_tcp(Bytes bytes) {
    Reader reader{bytes};
    const auto transaction = reader.word();
    const auto protocol = reader.word();
    const std::size_t length = reader.word();
    if (!reader.ok()) {
        return {};
    }
    if (protocol != modbus_protocol_id || length < 2 || length > 1 + max_pdu_size) {
        return {Decoded::Status::malformed, bytes.size()};
    }

    const auto unit = reader.byte();
    const auto pdu = reader.take(length - 1);
    if (!reader.ok()) {
        return {};
    }
    return {Decoded::Status::complete,
            frame_size(Framing::tcp, pdu.size()),
            {transaction, unit, Pdu{pdu}}};
}

} // namespace

Adu encode(Framing framing, const Frame& frame) {
    Adu adu;
    switch (framing) {
    case Framing::rtu:
        encode_rtu(frame, adu);
        break;
    case Framing::ascii:
        encode_ascii(frame, adu);
        break;
    case Framing::tcp:
        encode_tcp(frame, adu);
        break;
    }
    return adu;
}

Decoded decode(Framing framing, Direction direction, Bytes bytes) {
    switch (framing) {
    case Framing::rtu:
        return decode_rtu(direction, bytes);
    case Framing::ascii:
        return decode_ascii(bytes);
    default:
        return decode_tcp(bytes);
    }
}

Decoded decode_whole_rtu(Bytes bytes) {
    const auto size = bytes.size();
    if (size < min_rtu_size || size > max_rtu_size) {
        return {Decoded::Status::malformed, size};
    }
    if (crc16(bytes) != 0) {
        return {Decoded::Status::bad_checksum, size};
    }
    return {Decoded::Status::complete, size, {0, bytes[0], Pdu{bytes.subspan(1, size - 3)}}};
}

} // namespace takt::modbus
