// Frames as the manuals print them, and the worked examples of those manuals.
#pragma once

#include "modbus/protocol/describe.hpp"

#include <vector>

namespace takt::test {

using modbus::to_hex;

/// "01 04 00 00". Anything else throws.
std::vector<std::uint8_t> from_hex(std::string_view text);

/// The hex of a whole frame around a PDU that is given in hex.
std::string framed(modbus::Framing framing, std::uint8_t unit, std::string_view pdu,
                   std::uint16_t transaction = 0);

/// `count` times "00", or another group of bytes, each with a space before it.
std::string repeated(std::size_t count, std::string_view hex = "00");

/// A row of frames.tsv. A request or a reply that the manual does not give is empty.
struct WorkedExample {
    std::string device;
    std::string framing; ///< "rtu", "tcp" or "pdu".
    std::string request;
    std::string reply;
    std::string meaning;
};

std::vector<WorkedExample> worked_examples();

} // namespace takt::test
