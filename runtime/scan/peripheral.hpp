// What exchanges data with the program in every scan, such as a driver or its blocks. The scan
// thread makes every call, so none may allocate, log, do I/O or wait.
#pragma once

#include "model/memory_map.hpp"

#include <chrono>

namespace takt {

class Peripheral {
public:
    virtual ~Peripheral() = default;

    /// Before the due tasks run: whatever has come from outside lands now. Between slow tasks this
    /// and after_scan are also called with no task due.
    virtual void before_scan(Memory /*memory*/, std::chrono::nanoseconds /*now*/) noexcept {}

    /// After they have all finished, and never after a fault: whatever goes out is taken now.
    virtual void after_scan(Memory /*memory*/, std::chrono::nanoseconds /*now*/) noexcept {}

    /// Between scans: a command or a reload has changed memory, anywhere at all.
    virtual void edited(Memory /*memory*/) noexcept {}

    /// Scanning has stopped, for STOP, FAULT or exit. The next before_scan ends that state.
    virtual void halted(Memory /*memory*/) noexcept {}

    /// At the scan's rate while halted. Writes that were acknowledged as it stopped land here.
    virtual void while_halted(Memory /*memory*/) noexcept {}

    /// While halted: all that is not retained has been reset, and the program will start afresh.
    virtual void restarted(Memory /*memory*/) noexcept {}
};

} // namespace takt
