// Requests as a master makes them, and what may answer each. Any thread may call these, and the
// scan thread those that do not allocate.
#pragma once

#include "modbus/protocol/functions.hpp"

#include <string>
#include <vector>

namespace takt::modbus {

Pdu read_request(Range range);

/// `function` is 05, 06, 0F or 10, and `data` is packed as for 0F and 10.
Pdu write_request(FunctionCode function, Range range, Bytes data);

/// The coils or registers that a request writes, if it writes any.
std::optional<Range> written_range(const Pdu& request);

/// Requests that write what `request` does, but for what lies in `excluded`. This one allocates.
std::vector<Pdu> writes_outside(const Pdu& request, const std::vector<Range>& excluded);

/// "function 03, address 900". This one allocates.
std::string identify(const Pdu& request);

/// False for the one request that is never answered: "force listen-only mode".
bool expects_reply(const Pdu& request);

/// The size of a reply that is no exception, if the request fixes it.
std::optional<std::size_t> reply_size(const Pdu& request);

/// Whether `reply` is an exception to `request`, or has the function, the length and the repeated
/// fields that it calls for.
bool answers(const Pdu& request, const Pdu& reply);

/// The coils or registers in a reply that answers a read.
inline Bytes data_of(const Pdu& reply) {
    return reply.bytes().subspan(2);
}

} // namespace takt::modbus
