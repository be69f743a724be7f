// Accepts a bounded number of TCP connections, and serves each on a thread that gives way to the
// scan. One thread makes and destroys a Listener.
#pragma once

#include "base/descriptor.hpp"
#include "web/options.hpp"

#include <atomic>
#include <functional>
#include <list>
#include <thread>

namespace takt::web {

struct ListeningSocket {
    /// Throws InputError, which names the cause, if the address cannot be had.
    explicit ListeningSocket(const ListenAddress& wanted);

    ListenAddress address; ///< With the port that it got.
    Descriptor descriptor;
};

class Listener {
public:
    static constexpr std::size_t most_connections = 64;

    /// `serve` is given a non-blocking socket, and must return soon after that is shut down. A
    /// connection over the limit is sent `busy_reply`, and closed.
    using Serve = std::function<void(int socket, const std::string& peer)>;
    Listener(ListeningSocket socket, Serve serve, std::string busy_reply);
    ~Listener();

private:
    struct Connection {
        Descriptor socket; ///< Open until the thread is joined, so that its number is not reused.
        std::atomic<bool> finished = false;
        std::jthread thread;
    };

    void run(const std::stop_token& stop);
    void admit(Descriptor socket, const std::string& peer);

    ListeningSocket socket_;
    Serve serve_;
    std::string busy_reply_;
    std::list<Connection> connections_; ///< Only the accepting thread touches the list.
    std::jthread acceptor_;
};

} // namespace takt::web
