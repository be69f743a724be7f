// Frames as text, for the log and the monitor. Any thread may call these, with any bytes.
#pragma once

#include "modbus/protocol/framing.hpp"

#include <string>

namespace takt::modbus {

/// "01 04 00 00 00 01 31 CA"
std::string to_hex(Bytes bytes);

/// "read holding registers 107-109", or "read holding registers: 1000 500 10".
std::string describe_pdu(Direction direction, Bytes pdu);

/// "unit 6: read holding registers 107-109", or what is wrong with the bytes.
std::string describe_frame(Framing framing, Direction direction, Bytes bytes);

} // namespace takt::modbus
