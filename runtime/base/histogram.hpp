// A histogram of durations, from nanoseconds to minutes, in fixed space and to within 1 %. The scan
// thread records, and any thread may read.
#pragma once

#include "base/counter.hpp"

#include <array>
#include <chrono>
#include <vector>

namespace takt {

/// A snapshot of a Histogram. It is plain data.
struct Distribution {
    struct Bucket {
        std::chrono::nanoseconds low{};
        std::chrono::nanoseconds high{}; ///< The upper bound, inclusive.
        std::uint64_t count = 0;
    };

    std::vector<Bucket> buckets; ///< Only the non-empty buckets, in ascending order.
    std::uint64_t count = 0;
    std::chrono::nanoseconds sum{};
    std::chrono::nanoseconds max{};
    std::chrono::nanoseconds last{};

    /// The duration that `percent` of the samples do not exceed; 0 if there are no samples.
    std::chrono::nanoseconds percentile(double percent) const;
    std::chrono::nanoseconds mean() const;
};

class Histogram {
public:
    void record(std::chrono::nanoseconds duration) noexcept;
    Distribution read() const;

private:
    /// Each doubling of the duration is divided into 2^precision buckets.
    static constexpr unsigned precision = 6;
    static constexpr unsigned longest_bits = 40;

    std::array<Counter, (longest_bits - precision + 1) << precision> buckets_;
    Counter sum_;
    Counter max_;
    Counter last_;
};

} // namespace takt
