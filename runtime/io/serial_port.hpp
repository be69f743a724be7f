// A serial port that keeps itself open. A device that is absent or unplugged is closed at once, and
// tried again by its path a few times a second. A driver may block as a device is opened or closed,
// so both are done in the background. I/O thread only.
#pragma once

#include "io/io_thread.hpp"
#include "io/port.hpp"
#include "io/serial_device.hpp"

namespace takt::io {

class SerialPort {
public:
    /// For what is not opened by a path, such as the master end of a pseudo-terminal. It
    /// must not block.
    using Opener = std::function<OpenedDevice()>;

    /// `lost` is not repeated while its cause stays the same.
    SerialPort(IoThread& thread, const SerialSettings& settings, PortEvents events,
               Opener opener = {});
    SerialPort(const SerialPort&) = delete;
    SerialPort& operator=(const SerialPort&) = delete;
    ~SerialPort();

    bool is_open() const;

    /// Hands the bytes to the driver, and never waits. False if it did not take them all: the port
    /// is closed, or its output is stuck.
    bool write(Octets bytes);

    /// Only from within `received`: what arrives until then waits in the driver, and wakes nothing.
    void doze_until(Clock::time_point time);

private:
    class State;
    std::shared_ptr<State> state_;
};

} // namespace takt::io
