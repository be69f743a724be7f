#include "base/log_queue.hpp"

#include <fmt/core.h>

#include <utility>

namespace takt::log {

Queue::Queue(std::size_t capacity, Writer writer)
    : capacity_{capacity},
      writer_{std::move(writer)},
      thread_{[this](const std::stop_token& stop) { run(stop); }} {}

void Queue::push(Message message) {
    const auto limit = message.level == Level::info ? capacity_ / 4 * 3 : capacity_;

    const std::lock_guard lock{mutex_};
    if (size_ < limit) {
        size_ += sizeof message + message.text.size();
        messages_.push_back(std::move(message));
    } else {
        ++dropped_;
    }
    has_work_ = true;
    changed_.notify_all();
}

void Queue::flush(std::chrono::nanoseconds limit) {
    std::unique_lock lock{mutex_};
    changed_.wait_for(lock, limit, [this] { return !has_work_ && !is_writing_; });
}

std::uint64_t Queue::dropped() const {
    const std::lock_guard lock{mutex_};
    return dropped_;
}

void Queue::run(const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "takt-log");

    std::uint64_t reported = 0;
    std::unique_lock lock{mutex_};
    while (changed_.wait(lock, stop, [this] { return has_work_; })) {
        const auto batch = std::exchange(messages_, {});
        const auto dropped = dropped_;
        size_ = 0;
        has_work_ = false;
        is_writing_ = true;
        lock.unlock();

        std::uint64_t failed = 0;
        for (const auto& message : batch) {
            failed += writer_(message) ? 0U : 1U;
        }
        if (dropped > reported &&
            writer_({Level::warning,
                     fmt::format("{} log message(s) were dropped, because standard error did not "
                                 "take them",
                                 dropped - reported)})) {
            reported = dropped;
        }

        lock.lock();
        dropped_ += failed;
        is_writing_ = false;
        changed_.notify_all();
    }
}

} // namespace takt::log
