// Serves the control socket of a running PLC, with a thread for each connection, so that `status`
// is answered while a reload compiles.
#pragma once

#include "control/acceptor.hpp"

#include <string>

namespace takt {
class Plc;
}

namespace takt::control {

class Server {
public:
    /// The PLC must outlive the server, and hold the lock on `folder`. Throws std::system_error.
    Server(Plc& plc, std::string folder);

    /// Waits for the commands that have begun.
    ~Server();

private:
    std::string folder_;
    Acceptor acceptor_;
};

} // namespace takt::control
