#include "control/socket.hpp"

#include <fmt/core.h>

#include <fcntl.h>
#include <poll.h>
#include <pwd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <array>
#include <atomic>
#include <future>
#include <system_error>
#include <thread>

namespace takt::control {
namespace {

using SteadyClock = std::chrono::steady_clock;

void check_call(bool succeeded, const std::string& path) {
    if (!succeeded) {
        throw std::system_error{errno, std::generic_category(), path};
    }
}

/// Makes a socket, and binds or connects it.
Descriptor open_socket(const std::string& folder, int (*call)(int, const sockaddr*, socklen_t)) {
    sockaddr_un address{.sun_family = AF_UNIX};
    auto path = socket_path(folder);

    // `sun_path` holds about 100 bytes. For a longer path, reach the folder through its descriptor.
    const Descriptor opened{open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)};
    check_call(static_cast<bool>(opened), folder);
    if (path.size() >= sizeof address.sun_path) {
        path = socket_path(fmt::format("/proc/self/fd/{}", opened.get()));
    }
    path.copy(address.sun_path, sizeof address.sun_path - 1);

    Descriptor result{socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    check_call(result &&
                   call(result.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0,
               socket_path(folder));
    return result;
}

bool becomes_ready(const Descriptor& socket, short event, SteadyClock::time_point deadline) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - SteadyClock::now());
    pollfd watched{socket.get(), event, 0};
    return left.count() > 0 && poll(&watched, 1, static_cast<int>(left.count())) > 0;
}

std::string look_up_user(uid_t uid) {
    passwd entry{};
    passwd* found = nullptr;
    std::array<char, 2048> strings{};
    getpwuid_r(uid, &entry, strings.data(), strings.size(), &found);
    return found ? found->pw_name : "";
}

/// Empty if the name is unknown or slow to come. The lookup may ask a directory server, and a
/// command such as `stop` must not wait for that.
std::string user_name(uid_t uid) {
    constexpr std::chrono::milliseconds limit{200};
    constexpr int most_lookups = 16;
    static std::atomic<int> lookups{0};

    if (lookups >= most_lookups) {
        return {};
    }

    std::packaged_task<std::string()> lookup{[uid] {
        ++lookups;
        auto name = look_up_user(uid);
        --lookups;
        return name;
    }};
    auto name = lookup.get_future();
    try {
        std::thread{std::move(lookup)}.detach();
    } catch (const std::system_error&) {
        return {};
    }
    return name.wait_for(limit) == std::future_status::ready ? name.get() : "";
}

} // namespace

std::string socket_path(const std::string& folder) {
    return folder + "/control.sock";
}

Descriptor listen_in(const std::string& folder) {
    const auto path = socket_path(folder);
    unlink(path.c_str());

    // Nobody can connect before `listen`, so the wider mode that `bind` gives is never usable.
    auto listener = open_socket(folder, bind);
    check_call(chmod(path.c_str(), 0660) == 0 && listen(listener.get(), SOMAXCONN) == 0, path);
    return listener;
}

Descriptor connect_to(const std::string& folder) {
    return open_socket(folder, connect);
}

std::optional<std::string> read_line(const Descriptor& socket, std::size_t limit,
                                     std::chrono::milliseconds timeout) {
    const auto deadline = SteadyClock::now() + timeout;
    std::array<char, 4096> buffer{};

    std::string line;
    while (line.size() <= limit && becomes_ready(socket, POLLIN, deadline)) {
        const auto count = recv(socket.get(), buffer.data(), buffer.size(), MSG_DONTWAIT);
        if (count <= 0) {
            return line.empty() ? std::nullopt : std::optional{line};
        }

        const std::string_view received{buffer.data(), static_cast<std::size_t>(count)};
        const auto end = received.find('\n');
        line += received.substr(0, end);
        if (end != received.npos) {
            return line;
        }
    }
    return std::nullopt;
}

bool write_all(const Descriptor& socket, std::string_view bytes) {
    const auto deadline = SteadyClock::now() + std::chrono::seconds{10};
    while (!bytes.empty() && becomes_ready(socket, POLLOUT, deadline)) {
        const auto count =
            send(socket.get(), bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
        if (count < 0) {
            return false;
        }
        bytes.remove_prefix(static_cast<std::size_t>(count));
    }
    return bytes.empty();
}

std::string peer_of(const Descriptor& socket) {
    ucred peer{};
    socklen_t size = sizeof peer;
    if (getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) {
        return "an unknown user";
    }

    const auto name = user_name(peer.uid);
    return fmt::format("{} (uid {}, pid {})", name.empty() ? "a user" : name, peer.uid, peer.pid);
}

} // namespace takt::control
