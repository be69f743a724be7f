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
    closed,      ///< By the client, normally.
    reset,       ///< By the client, abruptly.
    timed_out,   ///< The client is unreachable.
    send_failed, ///< It broke while a reply was being sent.
    bad_frame,
    idle,
    evicted, ///< To make room for a new client.
};

struct Client {
    ClientId id = 0;
    io::Endpoint endpoint;
};

/// Decides which clients are accepted. No call may destroy the server.
class ClientHandler {
public:
    struct Admission {
        /// Null turns the client away. It must outlive the connection.
        Responder* responder = nullptr;

        /// The time in which an unreachable client is detected; 0 for never.
        std::chrono::seconds keep_alive{30};
    };

    virtual ~ClientHandler() = default;

    /// A refused client may be offered again, if another client is about to disconnect.
    virtual Admission admit(const Client& client) = 0;

    virtual void turned_away(const Client& /*client*/) {}

    /// Not called for `disconnect`, nor when the server is destroyed.
    virtual void disconnected(const Client& /*client*/, CloseReason /*why*/) {}
};

class TcpServer {
public:
    struct Limits {
        std::size_t clients = 256;  ///< One more evicts the client that has been idle longest.
        io::Clock::duration idle{}; ///< The longest time without a request; 0 for any.
    };

    /// `handler` must outlive the server.
    TcpServer(io::IoThread& thread, Framing framing, ClientHandler& handler);
    TcpServer(const TcpServer&) = delete;
    TcpServer& operator=(const TcpServer&) = delete;
    ~TcpServer();

    /// Binds to one address, or for "" to all IPv4 addresses. Port 0 chooses a free port.
    std::error_code listen(const std::string& address, std::uint16_t port);

    /// Starts accepting clients. Until then they wait in the kernel's queue.
    void start();

    void set_limits(const Limits& limits);

    /// Sends the frame that Responder::answer deferred, which may be empty, and continues with
    /// the client's next request. The client may have disconnected.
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
