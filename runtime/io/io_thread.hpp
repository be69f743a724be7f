// The one thread that does the I/O of all drivers, and its timers. An object of this layer that
// takes an IoThread is made, used and destroyed on that thread, before the thread ends, and so
// needs no lock.
#pragma once

#include <chrono>
#include <functional>
#include <memory>

namespace asio {
class io_context; // NOLINT(readability-identifier-naming)
}

namespace takt::io {

using Clock = std::chrono::steady_clock;

class IoThread {
public:
    IoThread();

    /// Finishes what was posted, abandons pending timers and I/O, and joins the thread.
    ~IoThread();

    /// Any thread but the scan thread: runs `job` on the I/O thread, after those posted before it.
    void post(std::function<void()> job);

    /// Likewise, but waits for it, and throws what it throws. On the I/O thread it runs at once.
    void call(const std::function<void()>& job);

    /// For the sources that use Asio.
    asio::io_context& context();

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Once it has been set anew, cancelled or destroyed, an earlier job never runs. A job may do any
/// of these to its own timer.
class Timer {
public:
    explicit Timer(IoThread& thread);
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer();

    void at(Clock::time_point time, std::function<void()> job);
    void after(Clock::duration delay, std::function<void()> job);

    /// When the clock next shows a multiple of `period`, so that timers wake the thread together.
    void on_next_beat(Clock::duration period, std::function<void()> job);

    /// Repeats `on_next_beat`, until the timer is set anew, cancelled or destroyed.
    void every(Clock::duration period, std::function<void()> job);

    void cancel();

private:
    struct State;
    std::shared_ptr<State> state_;
};

} // namespace takt::io
