// A request of one of the functions that read or write a table, parsed and checked for all but its
// addresses. Any thread may call this.
#pragma once

#include "modbus/protocol/functions.hpp"

namespace takt::modbus {

struct DataRequest {
    std::optional<Range> read;
    std::optional<Range> write; ///< If there are both, this comes first.

    /// What is to be written, within the PDU. Function 05 has its bit in the first byte, and
    /// function 16 has its AND mask and its OR mask.
    Bytes data;
};

/// Nothing if a length, a quantity or a value is illegal. `function` must have a table.
std::optional<DataRequest> parse_data_request(const Function& function, Bytes pdu);

} // namespace takt::modbus
