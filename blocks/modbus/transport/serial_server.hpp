// The slave's end of a serial line, in RTU or ASCII. I/O thread only.
#pragma once

#include "io/serial_port.hpp"
#include "modbus/protocol/request_receiver.hpp"
#include "modbus/transport/responder.hpp"

namespace takt::modbus {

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
    SerialServer(io::IoThread& thread, const SerialSettings& settings, Framing framing,
                 SerialResponder& responder, io::SerialPort::Opener opener = {});

    /// Puts bytes on the line at once.
    void send(Bytes bytes);

private:
    void receive(Bytes bytes);
    Bytes without_echo(Bytes bytes);
    void handle_all(Silence silence);
    void answer(const Frame& request);

    /// Room for the replies to a master that does not wait for each.
    using Backlog = Buffer<8192>;

    Framing framing_;
    bool echoes_;
    io::Clock::duration gap_;
    SerialResponder& responder_;
    RequestReceiver receiver_;
    Backlog replies_;
    Backlog expected_echo_;
    io::Timer silence_timer_;
    io::Timer reply_timer_;
    io::SerialPort port_;
};

} // namespace takt::modbus
