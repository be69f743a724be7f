// A listening port and its clients, in Modbus TCP or in RTU over TCP. Each client has buffers of a
// fixed size, and one that does not read its replies is not read from. I/O thread only.
#pragma once

#include "io/io_thread.hpp"
#include "io/ip_address.hpp"
#include "modbus/transport/responder.hpp"

#include <system_error>

namespace takt::modbus {

/// Why a connection ended.
enum class CloseReason : std::uint8_t {
    closed,      ///< By the client, in good order.
    reset,       ///< By the client, abruptly.
    timed_out,   ///< The client has vanished.
    send_failed, ///< It broke while a reply was being sent.
    bad_frame,
    idle,
    evicted, ///< To make room for a new client.
};

struct Client {
    ClientId id = 0;
    io::Endpoint endpoint;
};

/// Decides who comes in. Neither call may destroy the server.
class ClientHandler {
public:
    struct Admission {
        /// Null turns the client away. It must outlive the connection.
        Responder* responder = nullptr;

        /// After how long a client that has vanished is noticed; 0 for never.
        std::chrono::seconds keep_alive{30};
    };

    virtual ~ClientHandler() = default;

    /// It may be asked again about one client, if it says no while another is about to leave.
    virtual Admission admit(const Client& client) = 0;

    virtual void turned_away(const Client& /*client*/) {}

    /// Not called for `disconnect`, nor when the server is destroyed.
    virtual void disconnected(const Client& /*client*/, CloseReason /*why*/) {}
};

class TcpServer {
public:
    struct Limits {
        std::size_t clients = 256;  ///< One more makes the one that has been idle longest go.
        io::Clock::duration idle{}; ///< The longest time without a request; 0 for any.
    };

    /// `host` must outlive it.
    TcpServer(io::IoThread& thread, Framing framing, ClientHandler& host);
    TcpServer(const TcpServer&) = delete;
    TcpServer& operator=(const TcpServer&) = delete;
    ~TcpServer();

    /// Takes the port, on one address or, for "", on all of IPv4. Port 0 takes any that is free.
    std::error_code listen(const std::string& address, std::uint16_t port);

    /// Lets clients in. Until then they wait in the kernel's queue.
    void start();

    void set_limits(const Limits& limits);

    /// Sends the frame that Responder::answer left for later, or nothing, and goes on to the
    /// client's next request. The client may have gone.
    void finish(ClientId client, Bytes frame);

    /// Sends a first piece of that frame. The client goes on waiting for `finish`.
    void send_part(ClientId client, Bytes part);

    void disconnect(ClientId client);

    io::Endpoint endpoint() const;
    std::vector<Client> clients() const;
    std::size_t client_count() const;

private:
    class Listener;
    std::shared_ptr<Listener> listener_;
};

/// Why `listen` failed, with the remedy if there is one.
std::string explain_listen_error(const std::string& address, std::uint16_t port,
                                 std::error_code error);

} // namespace takt::modbus
