// Finds the addresses of one host, without ever blocking. While the name server fails or is slow,
// it gives the addresses that it found last. I/O thread only.
#pragma once

#include "io/background.hpp"
#include "io/port_settings.hpp"

#include <sys/socket.h>

#include <optional>
#include <vector>

namespace takt::io {

class HostLookup {
public:
    struct Address {
        sockaddr_storage storage{};
        socklen_t size = 0;
    };

    struct Result {
        std::vector<Address> addresses;
        std::string problem; ///< Why there are none.
        bool is_temporary = false;
    };

    HostLookup(IoThread& thread, TcpSettings settings);

    /// Calls `done` once, within `timeout`, and never from within this call.
    void start(Clock::duration timeout, std::function<void(const Result&)> done);
    void cancel();

private:
    void take(const Result& result);
    void finish(const Result& result);

    IoThread& thread_;
    TcpSettings settings_;
    Timer timer_;
    std::optional<BackgroundCall> lookup_; ///< One at a time, however long it takes.
    std::function<void(const Result&)> done_;
    Result last_;
    bool is_numeric_ = false;
};

} // namespace takt::io
