// One client of a TcpServer, and private to it, because this header includes Asio. I/O thread only.
#pragma once

#include "io/asio.hpp"
#include "modbus/transport/tcp_server.hpp"

#include <asio/ip/tcp.hpp>

namespace takt::modbus {

/// It reads once, answers all the requests that came, and writes once.
class TcpConnection : public std::enable_shared_from_this<TcpConnection> {
public:
    using Socket = asio::basic_stream_socket<asio::ip::tcp, io::Executor>;
    using OnClosed = std::function<void(const Client&, CloseReason)>;

    enum class Piece : std::uint8_t { early, last };

    TcpConnection(Socket socket, const Client& client, Framing framing, Responder& responder,
                  OnClosed on_closed);

    void start(std::chrono::seconds keep_alive);

    /// Sends a reply, or a piece of one, that the responder has deferred.
    void send_deferred(Bytes bytes, Piece piece);

    /// Both close the socket, and only `close_and_report` calls `on_closed`. No callback follows.
    void close();
    void close_and_report(CloseReason why);

    /// Whether the client has closed its end, although no read has seen that yet.
    bool is_peer_closed();

    const Client& client() const { return client_; }
    io::Clock::time_point last_request() const { return last_request_; }

private:
    /// Why `answer_requests` stopped.
    enum class Stop : std::uint8_t { needs_input, needs_room, awaits_reply, bad_frame };

    void read();
    void serve();
    Stop answer_requests();
    bool flush();
    void queue(Bytes frame);

    Socket socket_;
    Client client_;
    Framing framing_;
    Responder& responder_;
    OnClosed on_closed_;
    io::Clock::time_point last_request_ = io::Clock::now();

    std::array<std::uint8_t, 4096> input_{};
    std::size_t input_size_ = 0;
    Buffer<8192> output_;

    bool awaits_reply_ = false;
    bool awaits_room_ = false;
    bool broken_ = false;
};

} // namespace takt::modbus
