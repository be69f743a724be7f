// Opens a serial device and sets up its line. Any thread but the scan thread may call these.
#pragma once

#include "io/port_settings.hpp"

#include <chrono>

namespace takt::io {

struct OpenedDevice {
    int descriptor = -1; ///< The caller's to close. Negative if it could not be opened.

    /// Why not. With a descriptor: what the device refused, though it works; most often "".
    std::string problem;
};

/// Opens it for this caller alone, raw, at any baud rate, with nothing left in its buffers.
OpenedDevice open_serial_device(const SerialSettings& settings);

/// Lets others open the device again, even while a pseudo-terminal's other end keeps it alive.
/// What has not been sent is dropped, or it could reach the line after a later write.
void release_serial_device(int descriptor);

/// The least silence between two RTU frames: 3.5 characters, and 1.75 ms above 19200 baud.
std::chrono::nanoseconds frame_gap(const SerialSettings& settings);

} // namespace takt::io
