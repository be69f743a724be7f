// Calls that may block for long, such as a name lookup or the closing of a serial port, and which
// the I/O thread therefore leaves to a thread of their own. I/O thread only.
#pragma once

#include "io/io_thread.hpp"

#include <functional>
#include <memory>

namespace takt::io {

/// Nothing waits for `work`, not even the end of the process, so it must own all that it uses. If
/// the system has no thread to spare, it runs on the calling one.
void run_detached(std::function<void()> work);

class BackgroundCall {
public:
    /// What the I/O thread does with the result.
    using Completion = std::function<void()>;

    /// Runs `work` as run_detached does, and then its result on the I/O thread, unless this has
    /// been destroyed by then. The completion may destroy it.
    BackgroundCall(IoThread& thread, std::function<Completion()> work);
    BackgroundCall(const BackgroundCall&) = delete;
    BackgroundCall& operator=(const BackgroundCall&) = delete;
    ~BackgroundCall();

private:
    struct Caller;
    std::shared_ptr<Caller> caller_;
};

} // namespace takt::io
