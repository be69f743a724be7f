// A value that is cached for all clients for a while, so that its cost does not grow with their
// number. Any thread may use it.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>

namespace takt::web {

template <class Value>
class Cached {
public:
    Cached(std::chrono::milliseconds lifetime, std::function<Value()> read)
        : lifetime_{lifetime}, read_{std::move(read)} {}

    std::shared_ptr<const Value> get() {
        const std::lock_guard lock{mutex_};
        if (!value_ || std::chrono::steady_clock::now() >= expiry_) {
            value_ = std::make_shared<const Value>(read_());
            expiry_ = std::chrono::steady_clock::now() + lifetime_;
        }
        return value_;
    }

    void forget() {
        const std::lock_guard lock{mutex_};
        value_.reset();
    }

private:
    std::chrono::milliseconds lifetime_;
    std::function<Value()> read_;

    std::mutex mutex_;
    std::shared_ptr<const Value> value_;
    std::chrono::steady_clock::time_point expiry_;
};

} // namespace takt::web
