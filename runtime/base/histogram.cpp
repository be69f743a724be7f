#include "base/histogram.hpp"

#include <algorithm>
#include <bit>

namespace takt {

std::chrono::nanoseconds Distribution::percentile(double percent) const {
    std::uint64_t seen = 0;
    for (const auto& bucket : buckets) {
        seen += bucket.count;
        if (static_cast<double>(seen) * 100 >= percent * static_cast<double>(count)) {
            return std::min((bucket.low + bucket.high) / 2, max);
        }
    }
    return max;
}

std::chrono::nanoseconds Distribution::mean() const {
    return sum / std::max<std::int64_t>(static_cast<std::int64_t>(count), 1);
}

void Histogram::record(std::chrono::nanoseconds duration) noexcept {
    const auto value = static_cast<std::uint64_t>(std::max<std::int64_t>(duration.count(), 0));
    const auto shift = static_cast<unsigned>(std::bit_width(value >> (precision + 1)));
    const auto index = (std::size_t{shift} << precision) + (value >> shift);

    buckets_[std::min(index, buckets_.size() - 1)].add();
    sum_.add(value);
    max_.set(std::max(max_.get(), value));
    last_.set(value);
}

Distribution Histogram::read() const {
    using std::chrono::nanoseconds;

    Distribution distribution;
    for (std::size_t index = 0; index < buckets_.size(); ++index) {
        if (const auto count = buckets_[index].get(); count > 0) {
            const auto shift = std::max<std::size_t>(index >> precision, 1) - 1;
            const auto step = index - (shift << precision);
            distribution.buckets.push_back(
                {nanoseconds{step << shift}, nanoseconds{((step + 1) << shift) - 1}, count});
            distribution.count += count;
        }
    }

    distribution.sum = nanoseconds{sum_.get()};
    distribution.max = nanoseconds{max_.get()};
    distribution.last = nanoseconds{last_.get()};
    return distribution;
}

} // namespace takt
