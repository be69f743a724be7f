#include "io/io_thread.hpp"

#include "base/log.hpp"
#include "io/asio.hpp"

#include <asio/basic_waitable_timer.hpp>
#include <asio/executor_work_guard.hpp>
#include <asio/post.hpp>

#include <csignal>
#include <future>
#include <thread>

namespace takt::io {

struct IoThread::State {
    // Other threads only post, so the descriptors need no locks.
    asio::io_context context{ASIO_CONCURRENCY_HINT_UNSAFE_IO};
    asio::executor_work_guard<Executor> keep_running{context.get_executor()};
    std::thread thread{[this] { run(); }};

    void run() {
        pthread_setname_np(pthread_self(), "takt-io");

        // The main thread takes all signals.
        sigset_t signals;
        sigfillset(&signals);
        pthread_sigmask(SIG_BLOCK, &signals, nullptr);

        while (!context.stopped()) {
            try {
                context.run();
            } catch (const std::exception& error) {
                log::error(std::string{"I/O thread: "} + error.what());
            }
        }
    }
};

IoThread::IoThread() : state_{std::make_unique<State>()} {}

IoThread::~IoThread() {
    post([this] { context().stop(); });
    state_->thread.join();
}

void IoThread::post(std::function<void()> job) {
    asio::post(context(), std::move(job));
}

void IoThread::call(const std::function<void()>& job) {
    if (context().get_executor().running_in_this_thread()) {
        job();
        return;
    }

    const auto task = std::make_shared<std::packaged_task<void()>>(std::cref(job));
    auto done = task->get_future();
    post([task] { (*task)(); });
    done.get();
}

asio::io_context& IoThread::context() {
    return state_->context;
}

struct Timer::State {
    explicit State(IoThread& thread) : timer{thread.context()} {}

    asio::basic_waitable_timer<Clock, asio::wait_traits<Clock>, Executor> timer;

    /// Rises with each new setting. Asio cannot cancel a wait that has expired but not yet run, so
    /// the handler compares this number.
    std::uint64_t setting = 0;
};

Timer::Timer(IoThread& thread) : state_{std::make_shared<State>(thread)} {}

Timer::~Timer() {
    cancel();
}

void Timer::at(Clock::time_point time, std::function<void()> job) {
    state_->timer.expires_at(time);
    state_->timer.async_wait(
        [state = state_, setting = ++state_->setting, job = std::move(job)](asio::error_code) {
            if (state->setting == setting) {
                job();
            }
        });
}

void Timer::after(Clock::duration delay, std::function<void()> job) {
    at(Clock::now() + delay, std::move(job));
}

void Timer::on_next_beat(Clock::duration period, std::function<void()> job) {
    const auto now = Clock::now();
    at(now - now.time_since_epoch() % period + period, std::move(job));
}

void Timer::every(Clock::duration period, std::function<void()> job) {
    on_next_beat(period, [this, period, job = std::move(job)] {
        every(period, job);
        job();
    });
}

void Timer::cancel() {
    ++state_->setting;
    try {
        state_->timer.cancel();
    } catch (const std::exception& error) {
        log::error(error.what());
    }
}

} // namespace takt::io
