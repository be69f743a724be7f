// A client's socket, on which each request may take only so many bytes and so much time. One thread
// uses it.
#pragma once

#include <array>
#include <chrono>
#include <span>

namespace takt::web {

class Connection {
public:
    /// `socket` is non-blocking, and stays its owner's.
    explicit Connection(int socket) : socket_{socket} {}

    /// Waits for the first byte of a request, and starts its clock. False if none comes.
    bool await_request();

    /// From now on, reads fail after this many bytes.
    void allow(std::size_t bytes) { allowance_ = bytes; }
    std::size_t allowance() const { return allowance_; }

    /// The number of bytes that it read, which is 0 if no more can be had.
    std::size_t read(std::span<char> target);
    bool write(std::span<const char> bytes) const;

    /// Lets the client read the last reply, which closing with input unread would destroy.
    void linger();

    int socket() const { return socket_; }

private:
    using Deadline = std::chrono::steady_clock::time_point;

    bool fill(Deadline deadline);
    bool wait_for(short event, Deadline deadline) const;

    int socket_;
    Deadline deadline_;
    std::size_t allowance_ = 0;
    std::array<char, 4096> buffer_{};
    std::span<const char> unread_;
};

} // namespace takt::web
