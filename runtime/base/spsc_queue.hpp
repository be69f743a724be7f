// A queue of fixed capacity from one producer thread to one consumer thread. Neither ever waits,
// and only the constructor allocates, so either end may be the scan thread.
#pragma once

#include "base/cache_line.hpp"

#include <atomic>
#include <bit>
#include <optional>
#include <vector>

namespace takt {

/// Slots are built once and reused, so a large item can be filled and read in place.
template <class T>
class SpscQueue {
public:
    /// The capacity is rounded up to a power of two.
    explicit SpscQueue(std::size_t capacity) : slots_(std::bit_ceil(capacity)) {}

    std::size_t capacity() const noexcept { return slots_.size(); }

    /// Producer: the slot that the next `commit` will append, or null if the queue is full.
    T* claim() noexcept {
        // Relaxed: only this thread writes `pushed_`. Acquire: the consumer's last use of the slot
        // happens before it is overwritten.
        const auto pushed = pushed_.load(std::memory_order_relaxed);
        const bool full = pushed - popped_.load(std::memory_order_acquire) == capacity();
        return full ? nullptr : &slot(pushed);
    }

    /// Producer: appends the slot that `claim` gave.
    void commit() noexcept {
        // Release: whoever sees the new count sees the slot's contents.
        pushed_.store(pushed_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
    }

    /// Producer: false if the queue is full.
    [[nodiscard]] bool try_push(const T& item) noexcept {
        T* free_slot = claim();
        if (!free_slot) {
            return false;
        }
        *free_slot = item;
        commit();
        return true;
    }

    /// Consumer: the oldest item, valid until `pop`, or null if the queue is empty.
    T* front() noexcept {
        // Relaxed: only this thread writes `popped_`. Acquire: pairs with `commit`.
        const auto popped = popped_.load(std::memory_order_relaxed);
        return popped == pushed_.load(std::memory_order_acquire) ? nullptr : &slot(popped);
    }

    /// Consumer: removes the item that `front` gave.
    void pop() noexcept {
        // Release: pairs with `claim`.
        popped_.store(popped_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
    }

    /// Consumer: nothing if the queue is empty.
    std::optional<T> try_pop() noexcept {
        T* oldest = front();
        if (!oldest) {
            return std::nullopt;
        }
        std::optional<T> item{std::move(*oldest)};
        pop();
        return item;
    }

private:
    T& slot(std::size_t count) noexcept { return slots_[count & (capacity() - 1)]; }

    std::vector<T> slots_;
    alignas(cache_line) std::atomic<std::size_t> pushed_{0};
    alignas(cache_line) std::atomic<std::size_t> popped_{0};
};

} // namespace takt
