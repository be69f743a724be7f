// All that the masters need of the system: a clock, timers and ports. Tests give them one that runs
// in virtual time. I/O thread only, except as noted.
#pragma once

#include "io/port.hpp"
#include "modbus/transport/link_settings.hpp"

#include <functional>
#include <memory>

namespace takt::io {
class IoThread;
}

namespace takt::modbus {

class Platform {
public:
    /// As io::Timer.
    class Timer {
    public:
        virtual ~Timer() = default;
        virtual void at(Time time, std::function<void()> job) = 0;
        virtual void cancel() = 0;
    };

    /// As io::SerialPort, which keeps itself open, or as io::TcpClient.
    class Port {
    public:
        virtual ~Port() = default;
        virtual void write(Bytes bytes) = 0;
        virtual void doze_until(Time /*time*/) {}
        virtual void connect(Duration /*timeout*/) {}
    };

    virtual ~Platform() = default;

    /// Any thread.
    virtual Time now() const = 0;

    virtual std::unique_ptr<Timer> make_timer() = 0;
    virtual std::unique_ptr<Port> make_port(const Medium& medium, io::PortEvents events) = 0;

    /// Control thread: runs `job` on the I/O thread, and waits for it.
    virtual void call(const std::function<void()>& job) = 0;

    /// Control thread.
    virtual void sleep_for(Duration duration) = 0;
};

/// When the clock next shows a multiple of `period`, so that timers wake the thread together.
constexpr Time next_beat(Time now, Duration period) {
    return now - now.time_since_epoch() % period + period;
}

/// The real one. `thread` must outlive it.
std::shared_ptr<Platform> make_platform(io::IoThread& thread);

} // namespace takt::modbus
