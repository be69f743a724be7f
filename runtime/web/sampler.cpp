#include "web/sampler.hpp"

namespace takt::web {
namespace {

/// Even clients that keep asking for something new get no more samples than this allows.
constexpr std::chrono::milliseconds shortest_sample_gap{50};

/// A line that nobody has asked for in this time is no longer copied.
constexpr std::chrono::seconds interest_span{2};

} // namespace

std::optional<Sampler::Sample> Sampler::read(const Program& program,
                                             std::span<const ByteRange> ranges) {
    const std::lock_guard lock{mutex_};
    if (std::exchange(generation_, program.generation) != program.generation) {
        lines_.clear();
        latest_.reset();
    }

    const bool is_covered = want(ranges);
    const bool is_fresh = latest_ && std::chrono::steady_clock::now() < taken_ + lifetime;
    if ((is_covered && is_fresh) || refresh(program)) {
        return extract(ranges);
    }
    return std::nullopt;
}

void Sampler::forget() {
    const std::lock_guard lock{mutex_};
    latest_.reset();
}

/// Returns whether the latest sample has them all.
bool Sampler::want(std::span<const ByteRange> ranges) {
    const auto now = std::chrono::steady_clock::now();
    std::erase_if(lines_, [&](auto& entry) { return entry.second.wanted + interest_span < now; });

    bool is_covered = true;
    for (const auto& range : ranges) {
        for (auto number = range.offset / line_size; number * line_size < range.end(); ++number) {
            auto& line = lines_[number];
            line.wanted = now;
            is_covered = is_covered && line.place;
        }
    }
    return is_covered;
}

bool Sampler::refresh(const Program& program) {
    std::this_thread::sleep_until(taken_ + shortest_sample_gap);

    const auto end = static_cast<std::uint32_t>(program.executable->initial_memory.size());
    std::vector<ByteRange> ranges;
    std::size_t place = 0;
    for (auto& [number, line] : lines_) {
        const auto offset = number * line_size;
        const auto size = std::min(line_size, end - offset);
        if (!ranges.empty() && ranges.back().end() == offset) {
            ranges.back().size += size;
        } else {
            ranges.push_back({offset, size});
        }
        line.place = std::exchange(place, place + size);
    }

    latest_.reset();
    if (auto snapshot = plc_->read(program, ranges)) {
        latest_ = {std::move(*snapshot), std::chrono::system_clock::now()};
    }
    taken_ = std::chrono::steady_clock::now();
    return latest_.has_value();
}

Sampler::Sample Sampler::extract(std::span<const ByteRange> ranges) const {
    const auto& whole = latest_->snapshot;
    Sample sample{{whole.scans, whole.state}, latest_->at};

    // The lines of one range follow each other in the sample, as they do in memory.
    for (const auto& range : ranges) {
        if (range.size > 0) {
            const auto place = *lines_.at(range.offset / line_size).place;
            const std::byte* first = &whole.bytes[place + range.offset % line_size];
            sample.snapshot.bytes.insert(sample.snapshot.bytes.end(), first, first + range.size);
        }
    }
    return sample;
}

} // namespace takt::web
