// A client's socket, with limits on the size and the duration of each request. One thread uses it.
#pragma once

#include <array>
#include <chrono>
#include <span>

namespace takt::web {

class ClientSocket {
public:
    /// `socket` is non-blocking, and the caller keeps ownership of it.
    explicit ClientSocket(int socket) : socket_{socket} {}

    /// Waits for the first byte of a request, and starts the request's timeout. Returns false if no
    /// request comes.
    bool await_request();

    /// From now on, reads fail after this many bytes.
    void set_read_limit(std::size_t bytes) { read_limit_ = bytes; }
    std::size_t read_limit() const { return read_limit_; }

    /// Returns the number of bytes read: 0 after a timeout, at the read limit, or at the end of
    /// input.
    std::size_t read(std::span<char> target);
    bool write(std::span<const char> bytes) const;

    /// Discards input for a moment before the socket is closed. Closing with unread input would
    /// reset the connection, and the client would lose the last reply.
    void linger();

    int socket() const { return socket_; }

private:
    using Deadline = std::chrono::steady_clock::time_point;

    bool fill(Deadline deadline);
    bool wait_for(short event, Deadline deadline) const;

    int socket_;
    Deadline deadline_;
    std::size_t read_limit_ = 0;
    std::array<char, 4096> buffer_{};
    std::span<const char> unread_;
};

} // namespace takt::web
