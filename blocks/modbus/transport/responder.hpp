// Answers the requests of a TcpServer or a SerialServer. I/O thread only.
#pragma once

#include "modbus/protocol/framing.hpp"

#include <optional>

namespace takt::modbus {

/// Names a TCP connection, and is never used for another. A serial line's master is 0.
using ClientId = std::uint64_t;

class Responder {
public:
    virtual ~Responder() = default;

    /// The reply, which is empty for silence. Nothing means that it will come later, as a whole
    /// frame: through TcpServer::finish, which the client then waits for, or SerialServer::send.
    virtual std::optional<Pdu> answer(const Frame& request, ClientId client) = 0;

    /// Reports bytes that were not a valid frame. Over TCP the connection is then closed.
    virtual void bad_frame() {}

    /// Every frame and bad frame, as it is on the wire.
    virtual void trace(bool /*sent*/, Bytes /*bytes*/) {}
};

} // namespace takt::modbus
