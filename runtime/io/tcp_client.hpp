// Outgoing TCP connections to one host, one at a time. I/O thread only.
#pragma once

#include "io/io_thread.hpp"
#include "io/port.hpp"
#include "io/port_settings.hpp"

namespace takt::io {

class TcpClient {
public:
    TcpClient(IoThread& thread, const TcpSettings& settings, PortEvents events);
    TcpClient(const TcpClient&) = delete;
    TcpClient& operator=(const TcpClient&) = delete;
    ~TcpClient();

    /// Closes the present connection, if there is one. `opened` or `lost` follows. The lookup of
    /// the name may take `timeout`, and so may connecting.
    void connect(Clock::duration timeout);

    /// Never waits. If the socket does not take all the bytes, the connection is lost.
    void write(Octets bytes);

    /// What has not been delivered is dropped. No event follows.
    void close();

private:
    class State;
    std::shared_ptr<State> state_;
};

} // namespace takt::io
