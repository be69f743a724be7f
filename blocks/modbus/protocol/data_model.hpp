// What a Server serves: the four tables of a PLC or of a simulated device. It is called by the
// thread that calls its Server.
#pragma once

#include "modbus/protocol/pdu.hpp"

namespace takt::modbus {

enum class Access : std::uint8_t { read, write };

/// Data is as on the wire: packed bits, or registers high byte first (see bit_at and word_at).
class DataModel {
public:
    virtual ~DataModel() = default;

    /// Asked for every range of a request before any is read or written. No range passes 65536.
    virtual Exception check(Range range, Access access) = 0;

    /// `data` has `range.data_size()` bytes, all zero.
    virtual void read(Range range, MutableBytes data) = 0;

    /// Writes all of it, or nothing.
    virtual Exception write(Range range, Bytes data) = 0;

    /// Gives the bits of a holding register that are set in `mask` their values in `value`.
    virtual Exception write_bits_of(std::uint16_t address, std::uint16_t mask, std::uint16_t value);

    /// The run indicator of function 11.
    virtual bool running() { return true; }
};

} // namespace takt::modbus
