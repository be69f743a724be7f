#include "web/connection.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>

namespace takt::web {
namespace {

constexpr std::chrono::seconds longest_silence{5};
constexpr std::chrono::seconds longest_request{10};
constexpr std::chrono::seconds longest_reply{30};
constexpr std::chrono::seconds longest_lingering{1};

auto from_now(std::chrono::seconds duration) {
    return std::chrono::steady_clock::now() + duration;
}

} // namespace

bool Connection::await_request() {
    const bool has_come = !unread_.empty() || fill(from_now(longest_silence));
    deadline_ = from_now(longest_request);
    return has_come;
}

std::size_t Connection::read(std::span<char> target) {
    if (allowance_ == 0 || (unread_.empty() && !fill(deadline_))) {
        return 0;
    }

    const auto count = std::min({target.size(), unread_.size(), allowance_});
    std::copy_n(unread_.begin(), count, target.begin());
    unread_ = unread_.subspan(count);
    allowance_ -= count;
    return count;
}

bool Connection::write(std::span<const char> bytes) const {
    const auto deadline = from_now(longest_reply);
    while (!bytes.empty()) {
        const auto sent = send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
        if (sent >= 0) {
            bytes = bytes.subspan(static_cast<std::size_t>(sent));
        } else if (errno != EAGAIN || !wait_for(POLLOUT, deadline)) {
            return false;
        }
    }
    return true;
}

void Connection::linger() {
    shutdown(socket_, SHUT_WR);
    const auto deadline = from_now(longest_lingering);
    while (fill(deadline)) {
    }
}

bool Connection::fill(Deadline deadline) {
    const auto count =
        wait_for(POLLIN, deadline) ? recv(socket_, buffer_.data(), buffer_.size(), 0) : 0;
    unread_ = std::span{buffer_}.first(count > 0 ? static_cast<std::size_t>(count) : 0);
    return !unread_.empty();
}

bool Connection::wait_for(short event, Deadline deadline) const {
    pollfd wanted{socket_, event};
    for (;;) {
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(
            deadline - std::chrono::steady_clock::now());
        const int ready = left.count() > 0 ? poll(&wanted, 1, static_cast<int>(left.count())) : 0;
        if (ready >= 0 || errno != EINTR) {
            return ready > 0;
        }
    }
}

} // namespace takt::web
