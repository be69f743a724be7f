#include "web/client_socket.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>

namespace takt::web {
namespace {

constexpr std::chrono::seconds idle_timeout{5};
constexpr std::chrono::seconds request_timeout{10};
constexpr std::chrono::seconds reply_timeout{30};
constexpr std::chrono::seconds linger_timeout{1};

auto from_now(std::chrono::seconds duration) {
    return std::chrono::steady_clock::now() + duration;
}

} // namespace

bool ClientSocket::await_request() {
    const bool has_data = !unread_.empty() || fill(from_now(idle_timeout));
    deadline_ = from_now(request_timeout);
    return has_data;
}

std::size_t ClientSocket::read(std::span<char> target) {
    if (read_limit_ == 0 || (unread_.empty() && !fill(deadline_))) {
        return 0;
    }

    const auto count = std::min({target.size(), unread_.size(), read_limit_});
    std::copy_n(unread_.begin(), count, target.begin());
    unread_ = unread_.subspan(count);
    read_limit_ -= count;
    return count;
}

bool ClientSocket::write(std::span<const char> bytes) const {
    const auto deadline = from_now(reply_timeout);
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

void ClientSocket::linger() {
    shutdown(socket_, SHUT_WR);
    const auto deadline = from_now(linger_timeout);
    while (fill(deadline)) {
    }
}

bool ClientSocket::fill(Deadline deadline) {
    const auto count =
        wait_for(POLLIN, deadline) ? recv(socket_, buffer_.data(), buffer_.size(), 0) : 0;
    unread_ = std::span{buffer_}.first(count > 0 ? static_cast<std::size_t>(count) : 0);
    return !unread_.empty();
}

bool ClientSocket::wait_for(short event, Deadline deadline) const {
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
