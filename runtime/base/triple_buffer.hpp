// Hands the latest whole value from one writer thread to one reader thread. Neither ever waits or
// allocates, so either may be the scan thread. Values that the reader is too slow for are skipped.
#pragma once

#include "base/cache_line.hpp"

#include <array>
#include <atomic>

namespace takt {

/// There are three copies. The writer owns one and the reader owns one, and each swaps its own copy
/// with the third.
template <class T>
class TripleBuffer {
public:
    TripleBuffer() = default;
    explicit TripleBuffer(const T& initial) : copies_{{{initial}, {initial}, {initial}}} {}

    /// Writer: where the next value goes. It holds some older value, not the last one published.
    T& back() noexcept { return copies_[back_].value; }

    /// Writer: makes `back` the latest value.
    void publish() noexcept {
        // Release: the reader that takes this copy sees all of it. Acquire: the reader has finished
        // with the copy that comes back.
        back_ = middle_.exchange(back_ | fresh, std::memory_order_acq_rel) & ~fresh;
    }

    /// Reader: moves `front` on to the latest value. False if it was the latest already.
    bool refresh() noexcept {
        // Relaxed: this check only avoids a needless exchange. Only the reader clears the flag.
        if ((middle_.load(std::memory_order_relaxed) & fresh) == 0) {
            return false;
        }

        // Acquire and release: the mirror image of `publish`.
        front_ = middle_.exchange(front_, std::memory_order_acq_rel) & ~fresh;
        return true;
    }

    /// Reader: the value as of the last `refresh`. The writer does not touch it until the next
    /// `refresh`.
    T& front() noexcept { return copies_[front_].value; }
    const T& front() const noexcept { return copies_[front_].value; }

private:
    static constexpr unsigned fresh = 4;

    struct alignas(cache_line) Copy {
        T value{};
    };

    std::array<Copy, 3> copies_{};
    alignas(cache_line) unsigned back_ = 0;
    alignas(cache_line) std::atomic<unsigned> middle_{1};
    alignas(cache_line) unsigned front_ = 2;
};

} // namespace takt
