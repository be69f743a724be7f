#include "modbus/transport/tcp_connection.hpp"

#include <asio/post.hpp>

#include <netinet/tcp.h>
#include <poll.h>

namespace takt::modbus {
namespace {

/// Limits the kernel's memory for a client that does not read.
constexpr int send_buffer_size = 64 * 1024;

void set_socket_option(int socket, int level, int name, std::int64_t value) {
    const auto narrow = static_cast<int>(value);
    ::setsockopt(socket, level, name, &narrow, sizeof narrow);
}

/// The probes detect a client that is lost while idle, and the timeout one lost during a reply.
void set_keep_alive(int socket, std::chrono::seconds time) {
    constexpr int probes = 3;
    constexpr std::int64_t kernel_limit = 32767;
    const auto seconds = std::clamp<std::int64_t>(time.count(), 2, kernel_limit);
    const auto spacing = std::max<std::int64_t>(seconds / (2 * std::int64_t{probes}), 1);

    set_socket_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_socket_option(socket, IPPROTO_TCP, TCP_KEEPIDLE,
                      std::max<std::int64_t>(seconds - probes * spacing, 1));
    set_socket_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, spacing);
    set_socket_option(socket, IPPROTO_TCP, TCP_KEEPCNT, probes);
    set_socket_option(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, seconds * 1000);
}

CloseReason close_reason_after_read(asio::error_code error) {
    if (error == asio::error::eof) {
        return CloseReason::closed;
    }
    return error == asio::error::connection_reset ? CloseReason::reset : CloseReason::timed_out;
}

} // namespace

TcpConnection::TcpConnection(Socket socket, const Client& client, Framing framing,
                             Responder& responder, OnClosed on_closed)
    : socket_{std::move(socket)},
      client_{client},
      framing_{framing},
      responder_{responder},
      on_closed_{std::move(on_closed)} {}

void TcpConnection::start(std::chrono::seconds keep_alive) {
    const int socket = socket_.native_handle();
    set_socket_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
    set_socket_option(socket, SOL_SOCKET, SO_SNDBUF, send_buffer_size);
    if (keep_alive.count() > 0) {
        set_keep_alive(socket, keep_alive);
    }
    read();
}

void TcpConnection::send_deferred(Bytes bytes, Piece piece) {
    // Posted, since the responder may call this before `answer` has returned.
    asio::post(socket_.get_executor(), [self = shared_from_this(), copy = Adu{bytes}, piece] {
        if (self->socket_.is_open() && self->awaits_reply_) {
            self->awaits_reply_ = piece == Piece::early;
            self->queue(copy.bytes());
            self->serve();
        }
    });
}

void TcpConnection::close() {
    asio::error_code ignored;
    socket_.close(ignored); // NOLINT(bugprone-unused-return-value)
}

void TcpConnection::close_and_report(CloseReason why) {
    if (socket_.is_open()) {
        const auto self = shared_from_this();
        close();
        on_closed_(client_, why);
    }
}

bool TcpConnection::is_peer_closed() {
    pollfd events{socket_.native_handle(), POLLRDHUP, 0};
    return ::poll(&events, 1, 0) > 0;
}

void TcpConnection::read() {
    socket_.async_read_some(asio::buffer(&input_[input_size_], input_.size() - input_size_),
                            [self = shared_from_this()](asio::error_code error, std::size_t size) {
                                if (error) {
                                    self->close_and_report(close_reason_after_read(error));
                                    return;
                                }
                                self->input_size_ += size;
                                self->serve();
                            });
}

void TcpConnection::serve() {
    if (awaits_room_) {
        return;
    }

    auto stop = Stop::needs_room;
    while (stop == Stop::needs_room) {
        stop = answer_requests();
        if (!socket_.is_open() || !flush()) {
            return;
        }
    }

    if (stop == Stop::bad_frame) {
        close_and_report(CloseReason::bad_frame);
    } else if (stop == Stop::needs_input) {
        read();
    }
}

TcpConnection::Stop TcpConnection::answer_requests() {
    using Status = Decoded::Status;
    auto rest = Bytes{input_}.first(input_size_);

    while (socket_.is_open() && !broken_ && !awaits_reply_ && output_.room() >= max_frame_size) {
        const auto [status, size, request] = decode(framing_, Direction::request, rest);
        if (status == Status::incomplete) {
            break;
        }

        responder_.trace(false, rest.first(std::min(size, max_frame_size)));
        rest = rest.subspan(size);
        if (status != Status::complete) {
            broken_ = true;
            responder_.bad_frame();
        } else if (const auto reply = responder_.answer(request, client_.id); !reply) {
            awaits_reply_ = true;
        } else if (!reply->empty() && socket_.is_open()) {
            queue(encode(framing_, {request.transaction, request.unit, *reply}).bytes());
        }
    }

    if (rest.size() < input_size_) {
        last_request_ = io::Clock::now();
        std::copy(rest.begin(), rest.end(), input_.begin());
        input_size_ = rest.size();
    }

    if (broken_ || awaits_reply_) {
        return broken_ ? Stop::bad_frame : Stop::awaits_reply;
    }
    return output_.room() < max_frame_size ? Stop::needs_room : Stop::needs_input;
}

/// Returns false if output remains. Serving then resumes when the socket becomes writable.
bool TcpConnection::flush() {
    if (output_.empty()) {
        return true;
    }

    const auto sent = ::send(socket_.native_handle(), output_.begin(), output_.size(),
                             MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN) {
        close_and_report(errno == ETIMEDOUT ? CloseReason::timed_out : CloseReason::send_failed);
        return false;
    }

    output_.consume(static_cast<std::size_t>(std::max<ssize_t>(sent, 0)));
    if (output_.empty()) {
        return true;
    }

    // A failure ends the wait too, and the next send reports it.
    awaits_room_ = true;
    socket_.async_wait(Socket::wait_write, [self = shared_from_this()](asio::error_code) {
        self->awaits_room_ = false;
        self->serve();
    });
    return false;
}

void TcpConnection::queue(Bytes frame) {
    if (!frame.empty()) {
        responder_.trace(true, frame);
        output_.put(frame);
    }
}

} // namespace takt::modbus
