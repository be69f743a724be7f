// A serial port that keeps itself open. A device that is absent or unplugged is closed at once, and
// tried again by its path a few times a second. I/O thread only.
#pragma once

#include "io/io_thread.hpp"
#include "io/serial_device.hpp"

#include <span>

namespace takt::io {

using Octets = std::span<const std::uint8_t>;

class SerialPort {
public:
    /// None is called from within a call to the port, so each may write to it or destroy it.
    struct Events {
        std::function<void(const std::string& warning)> opened; ///< The warning is most often "".
        std::function<void(Octets bytes)> received;             ///< At most `max_chunk` bytes.

        /// It failed, or could not be opened. Not repeated while the cause stays the same.
        std::function<void(const std::string& cause)> lost;
    };

    /// For what is not opened by a path, such as the master end of a pseudo-terminal.
    using Opener = std::function<OpenedDevice()>;

    static constexpr std::size_t max_chunk = 512;

    SerialPort(IoThread& thread, Opener opener, Events events);
    SerialPort(IoThread& thread, const SerialSettings& settings, Events events);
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
