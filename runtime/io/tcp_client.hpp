// One outgoing TCP connection, from the look-up of its host until it is lost. I/O thread only.
#pragma once

#include "io/serial_port.hpp"

namespace takt::io {

class TcpClient {
public:
    /// The events are those of a serial port, but `lost` is the last: nothing is opened again.
    TcpClient(IoThread& thread, const TcpSettings& settings, Clock::duration connect_timeout,
              SerialPort::Events events);
    TcpClient(const TcpClient&) = delete;
    TcpClient& operator=(const TcpClient&) = delete;
    ~TcpClient();

    /// Never waits. If the socket does not take all the bytes, the connection is lost.
    void write(Octets bytes);

private:
    class State;
    std::shared_ptr<State> state_;
};

} // namespace takt::io
