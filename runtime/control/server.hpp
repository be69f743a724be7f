// Serves the control socket of a running PLC, with a thread for each connection, so that `status`
// is answered while a reload compiles.
#pragma once

#include "base/descriptor.hpp"

#include <atomic>
#include <list>
#include <string>
#include <thread>

namespace takt {
class Plc;
}

namespace takt::control {

class Server {
public:
    /// The PLC must outlive this, and hold the lock on `folder`. Throws std::system_error.
    Server(Plc& plc, std::string folder);

    /// Waits for the commands that have begun.
    ~Server();

private:
    struct Connection {
        Descriptor socket;
        std::atomic<bool> finished{false};
        std::jthread thread;
    };

    void accept_all(const std::stop_token& stop);
    void admit(Descriptor socket);
    void serve(Connection& connection);

    Plc* plc_;
    std::string folder_;
    Descriptor listener_;
    std::list<Connection> connections_; ///< The accepting thread's, oldest first.
    std::jthread acceptor_;
};

} // namespace takt::control
