// The slave's end of a serial line, in RTU or ASCII. I/O thread only.
#pragma once

#include "io/serial_port.hpp"
#include "modbus/protocol/request_receiver.hpp"
#include "modbus/transport/responder.hpp"

namespace takt::io {

/// It is asked to answer broadcasts too, and should answer them with silence.
class SerialResponder : public Responder {
public:
    virtual bool serves(std::uint8_t unit) const = 0;

    virtual void other_message() {}
    virtual void overrun() {}

    /// As SerialPort::Events.
    virtual void opened(const std::string& /*warning*/) {}
    virtual void lost(const std::string& /*cause*/) {}
};

class SerialServer {
public:
    /// `responder` must outlive it. Without an `opener` it opens the device that `settings` names.
    SerialServer(IoThread& thread, const SerialSettings& settings, modbus::Framing framing,
                 SerialResponder& responder, SerialPort::Opener opener = {});

    /// Puts bytes on the line at once.
    void send(modbus::Bytes bytes);

private:
    void receive(modbus::Bytes bytes);
    modbus::Bytes without_echo(modbus::Bytes bytes);
    void handle_all(modbus::Silence silence);
    void answer(const modbus::Frame& request);

    /// Room for the replies to a master that does not wait for each.
    using Backlog = modbus::Buffer<8192>;

    modbus::Framing framing_;
    bool echoes_;
    Clock::duration gap_;
    SerialResponder& responder_;
    modbus::RequestReceiver receiver_;
    Backlog replies_;
    Backlog expected_echo_;
    Timer silence_timer_;
    Timer reply_timer_;
    SerialPort port_;
};

} // namespace takt::io
