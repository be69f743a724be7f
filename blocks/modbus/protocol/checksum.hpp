// The checksums of the serial framings. Any thread may call these.
#pragma once

#include "modbus/protocol/bytes.hpp"

namespace takt::modbus {

inline constexpr std::uint16_t crc_start = 0xFFFF;

/// RTU sends it low byte first, so that it is 0 over a whole good frame. Pass an earlier result as
/// `crc` to go on from there.
std::uint16_t crc16(Bytes bytes, std::uint16_t crc = crc_start);

/// ASCII's checksum, of the bytes before they are written as digits. It too is 0 over a good frame.
std::uint8_t lrc(Bytes bytes);

} // namespace takt::modbus
