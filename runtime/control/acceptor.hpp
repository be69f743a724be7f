// The accept loop of the control socket and of the monitor. It serves a limited number of clients,
// each on a thread of its own. One thread makes and destroys an Acceptor.
#pragma once

#include "base/descriptor.hpp"

#include <sys/socket.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <list>
#include <string_view>
#include <system_error>
#include <thread>

namespace takt::control {

/// One end of a socket, as the system reports it.
struct SocketAddress {
    sockaddr_storage storage{};
    socklen_t size = sizeof storage;

    sockaddr* data() { return reinterpret_cast<sockaddr*>(&storage); }
    const sockaddr* data() const { return reinterpret_cast<const sockaddr*>(&storage); }
};

class Acceptor {
public:
    /// What happens when a client connects while `max_clients` are connected.
    enum class WhenFull {
        reject_new,  ///< The new client is sent `busy_reply`, and is disconnected.
        drop_oldest, ///< The oldest client can send no more, but gets any reply that it is owed.
    };

    /// What the destructor does with connected clients, before it waits for their threads.
    enum class OnStop {
        disconnect,     ///< Reads and writes both fail.
        finish_replies, ///< Only reads fail, so a request that has arrived is still answered.
    };

    struct Options {
        const char* thread_name = "";

        /// Runs first on the accepting thread, whose name and priority all client threads inherit.
        std::function<void()> prepare_thread = [] {};

        std::size_t max_clients = 64;
        WhenFull when_full = WhenFull::reject_new;
        std::string_view busy_reply; ///< The text must outlive the Acceptor.
        OnStop on_stop = OnStop::disconnect;
        bool non_blocking = false; ///< The mode of the clients' sockets.

        /// The pause after `accept` fails, which means that descriptors or memory have run out.
        std::chrono::milliseconds retry_delay{50};

        /// Called when no thread can be started for a client. That client is disconnected.
        std::function<void(const std::system_error&)> on_thread_error = [](const auto&) {};
    };

    /// Serves one client. It must not throw, and must return soon after the socket is shut down.
    using Serve = std::function<void(const Descriptor& socket, const SocketAddress& peer)>;

    /// `listener` is a blocking socket that is already listening. Throws std::system_error.
    Acceptor(Descriptor listener, Options options, Serve serve);
    ~Acceptor();

private:
    struct Client {
        Descriptor socket; ///< Open until the thread is joined, so that its number is not reused.
        bool dropped = false; ///< It no longer counts towards `max_clients`.
        std::atomic<bool> finished{false};
        std::jthread thread;
    };

    void run(const std::stop_token& stop);
    void remove_finished();
    void drop_oldest();
    void admit(Descriptor socket, const SocketAddress& peer);

    Descriptor listener_;
    Options options_;
    Serve serve_;
    std::list<Client> clients_; ///< Oldest first. Only the accepting thread uses the list.
    std::jthread thread_;
};

} // namespace takt::control
