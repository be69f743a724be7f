// A bounded queue of log messages, and the thread that writes them. Any thread but the scan thread
// may call it, and only `flush` and the destructor wait for the writer.
#pragma once

#include "base/log.hpp"

#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace takt::log {

struct Message {
    Level level = Level::info;
    std::string text;
    bool is_verbatim = false;
    std::chrono::system_clock::time_point time = std::chrono::system_clock::now();
};

class Queue {
public:
    /// May block for any time. Returns false if the message could not be written.
    using Writer = std::function<bool(const Message&)>;

    /// `capacity` is in bytes. Its last quarter is reserved for warnings and errors.
    Queue(std::size_t capacity, Writer writer);

    void push(Message message);
    void flush(std::chrono::nanoseconds limit);
    std::uint64_t dropped() const;

private:
    void run(const std::stop_token& stop);

    const std::size_t capacity_;
    const Writer writer_;

    mutable std::mutex mutex_; ///< Guards all below. It is never held during a write.
    std::condition_variable_any changed_;
    std::vector<Message> messages_;
    std::size_t size_ = 0;
    std::uint64_t dropped_ = 0;
    bool has_work_ = false;
    bool is_writing_ = false;

    std::jthread thread_;
};

} // namespace takt::log
