#include "io/tcp_client.hpp"

#include "io/asio.hpp"

#include <asio/connect.hpp>
#include <asio/ip/tcp.hpp>

namespace takt::io {

class TcpClient::State : public std::enable_shared_from_this<State> {
public:
    State(IoThread& thread, SerialPort::Events events)
        : resolver_{thread.context()},
          socket_{thread.context()},
          timer_{thread},
          events_{std::move(events)} {}

    void resolve(const TcpSettings& settings, Clock::duration timeout) {
        resolver_.async_resolve(
            settings.host, std::to_string(settings.port), Resolver::numeric_service,
            [self = shared_from_this(), timeout](asio::error_code error,
                                                 const Resolver::results_type& endpoints) {
                if (self->survives(error)) {
                    self->connect(endpoints, timeout);
                }
            });
    }

    void write(Octets bytes) {
        const auto sent = ::send(socket_.native_handle(), bytes.data(), bytes.size(),
                                 MSG_DONTWAIT | MSG_NOSIGNAL);

        // The read finds this, which keeps the event out of this call.
        if (sent != static_cast<ssize_t>(bytes.size())) {
            ::shutdown(socket_.native_handle(), SHUT_RDWR);
        }
    }

    void close() {
        closed_ = true;
        timer_.cancel();

        asio::error_code ignored;
        socket_.close(ignored); // NOLINT(bugprone-unused-return-value)
    }

private:
    using Resolver = asio::ip::basic_resolver<asio::ip::tcp, Executor>;

    void connect(const Resolver::results_type& endpoints, Clock::duration timeout) {
        timer_.after(timeout,
                     [self = shared_from_this()] { self->survives(asio::error::timed_out); });

        asio::async_connect(socket_, endpoints,
                            [self = shared_from_this()](asio::error_code error, const auto&) {
                                if (self->survives(error)) {
                                    self->start();
                                }
                            });
    }

    void start() {
        timer_.cancel();

        // Without the second, a peer that has vanished is tried for a quarter of an hour.
        constexpr int on = 1;
        constexpr int unacknowledged_ms = 10'000;
        const auto socket = socket_.native_handle();
        ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        ::setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &unacknowledged_ms, sizeof(int));
        ::setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);

        read();
        events_.opened({});
    }

    void read() {
        socket_.async_read_some(
            asio::buffer(chunk_),
            [self = shared_from_this()](asio::error_code error, std::size_t size) {
                if (self->survives(error)) {
                    self->events_.received(Octets{self->chunk_}.first(size));
                }
                if (!self->closed_) {
                    self->read();
                }
            });
    }

    bool survives(asio::error_code error) {
        if (error && !closed_) {
            close();
            events_.lost(error == asio::error::eof ? "closed by the device" : error.message());
        }
        return !closed_;
    }

    Resolver resolver_;
    asio::basic_stream_socket<asio::ip::tcp, Executor> socket_;
    Timer timer_;
    SerialPort::Events events_;
    std::array<std::uint8_t, SerialPort::max_chunk> chunk_{};
    bool closed_ = false;
};

TcpClient::TcpClient(IoThread& thread, const TcpSettings& settings, Clock::duration connect_timeout,
                     SerialPort::Events events)
    : state_{std::make_shared<State>(thread, std::move(events))} {
    state_->resolve(settings, connect_timeout);
}

TcpClient::~TcpClient() {
    state_->close();
}

void TcpClient::write(Octets bytes) {
    state_->write(bytes);
}

} // namespace takt::io
