#include "io/tcp_client.hpp"

#include "io/asio.hpp"
#include "io/host_lookup.hpp"

#include <asio/connect.hpp>
#include <asio/ip/tcp.hpp>

#include <sys/ioctl.h>

#include <cstring>

namespace takt::io {

class TcpClient::State : public std::enable_shared_from_this<State> {
public:
    State(IoThread& thread, const TcpSettings& settings, PortEvents events)
        : lookup_{std::in_place, thread, settings},
          socket_{thread.context()},
          timer_{thread},
          events_{std::move(events)} {}

    void connect(Clock::duration timeout) {
        close();
        lookup_->start(timeout, [this, timeout](const HostLookup::Result& result) {
            const auto self = shared_from_this();
            result.addresses.empty() ? events_.lost(result.problem) : connect(result, timeout);
        });
    }

    void write(Octets bytes) {
        awaits_reply_ = true;
        const auto sent = ::send(socket_.native_handle(), bytes.data(), bytes.size(),
                                 MSG_DONTWAIT | MSG_NOSIGNAL);

        // The read finds this, which keeps the event out of this call.
        if (sent != static_cast<ssize_t>(bytes.size())) {
            ::shutdown(socket_.native_handle(), SHUT_RD);
        }
    }

    void close() {
        ++connection_;
        timer_.cancel();
        lookup_->cancel();
        if (socket_.is_open() && !awaits_reply_ && is_all_delivered()) {
            set_abortive_close(false);
        }

        asio::error_code ignored;
        socket_.close(ignored); // NOLINT(bugprone-unused-return-value)
    }

    /// Handlers that are still queued may keep this object until the I/O thread has ended.
    void end() {
        close();
        lookup_.reset();
    }

private:
    void connect(const HostLookup::Result& result, Clock::duration timeout) {
        std::vector<asio::ip::tcp::endpoint> endpoints;
        for (const auto& address : result.addresses) {
            std::memcpy(endpoints.emplace_back().data(), &address.storage, address.size);
        }

        timer_.after(timeout, [self = shared_from_this(), number = connection_] {
            self->survives(number, asio::error::timed_out);
        });

        // Asio would go on to the next address on a socket that has since been opened again.
        const auto is_current = [self = shared_from_this(), number = connection_](auto&&...) {
            return number == self->connection_;
        };
        asio::async_connect(
            socket_, endpoints, is_current,
            [self = shared_from_this(), number = connection_](asio::error_code error, const auto&) {
                if (self->survives(number, error)) {
                    self->start();
                }
            });
    }

    void start() {
        timer_.cancel();
        awaits_reply_ = false;

        // Without the second, a peer that has vanished is tried for a quarter of an hour.
        constexpr int on = 1;
        constexpr int unacknowledged_ms = 10'000;
        const auto socket = socket_.native_handle();
        ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        ::setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &unacknowledged_ms, sizeof(int));
        ::setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
        set_abortive_close(true);

        read();
        events_.opened({});
    }

    /// The kernel goes on sending for a socket that is closed in the usual way, also after the
    /// process has died. Such a write could arrive after a later one on another connection.
    void set_abortive_close(bool is_abortive) {
        const linger option{.l_onoff = is_abortive ? 1 : 0, .l_linger = 0};
        ::setsockopt(socket_.native_handle(), SOL_SOCKET, SO_LINGER, &option, sizeof option);
    }

    bool is_all_delivered() {
        int queued = 0;
        return ::ioctl(socket_.native_handle(), TIOCOUTQ, &queued) == 0 && queued == 0;
    }

    void read() {
        socket_.async_read_some(asio::buffer(chunk_),
                                [self = shared_from_this(),
                                 number = connection_](asio::error_code error, std::size_t size) {
                                    if (self->survives(number, error)) {
                                        self->awaits_reply_ = false;
                                        self->events_.received(Octets{self->chunk_}.first(size));
                                    }
                                    if (number == self->connection_) {
                                        self->read();
                                    }
                                });
    }

    bool survives(std::uint64_t connection, asio::error_code error) {
        if (error && connection == connection_) {
            close();
            events_.lost(error == asio::error::eof ? "closed by the device" : error.message());
        }
        return connection == connection_;
    }

    std::optional<HostLookup> lookup_;
    asio::basic_stream_socket<asio::ip::tcp, Executor> socket_;
    Timer timer_;
    PortEvents events_;
    std::array<std::uint8_t, PortEvents::max_chunk> chunk_{};
    std::uint64_t connection_ = 0; ///< Rises at each close, which outdates the handlers.
    bool awaits_reply_ = false;
};

TcpClient::TcpClient(IoThread& thread, const TcpSettings& settings, PortEvents events)
    : state_{std::make_shared<State>(thread, settings, std::move(events))} {}

TcpClient::~TcpClient() {
    state_->end();
}

void TcpClient::connect(Clock::duration timeout) {
    state_->connect(timeout);
}

void TcpClient::write(Octets bytes) {
    state_->write(bytes);
}

void TcpClient::close() {
    state_->close();
}

} // namespace takt::io
