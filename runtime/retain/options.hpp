// How much retained data may be lost, which sets how often the disk is written. It is plain data.
#pragma once

#include <chrono>

namespace takt {

struct RetentionOptions {
    std::chrono::nanoseconds crash_loss = std::chrono::milliseconds{100}; ///< At most, on kill -9.
    std::chrono::nanoseconds power_loss = std::chrono::seconds{1}; ///< At most, in a power cut.

    /// Set the store aside under another name, and start without its data.
    bool cold = false;
};

} // namespace takt
