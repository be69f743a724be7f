// Reads memory for all clients together. The scan thread copies only what someone has asked for
// lately, and no more often for many clients than for one. Any thread may call it.
#pragma once

#include "plc/plc.hpp"

#include <map>

namespace takt::web {

class Sampler {
public:
    explicit Sampler(Plc& plc) : plc_{&plc} {}

    struct Sample {
        Snapshot snapshot;
        std::chrono::system_clock::time_point at;
    };

    /// As Plc::read, but the scan that it comes from may have ended up to `lifetime` ago.
    std::optional<Sample> read(const Program& program, std::span<const ByteRange> ranges);

    /// Makes the next read see what has just been changed.
    void forget();

    static constexpr std::chrono::milliseconds lifetime{200};

private:
    using Time = std::chrono::steady_clock::time_point;

    /// Memory is watched in lines of this many bytes.
    static constexpr std::uint32_t line_size = 64;

    struct Line {
        Time wanted;
        std::optional<std::size_t> place; ///< In the latest sample, if it is there.
    };

    bool want(std::span<const ByteRange> ranges);
    bool refresh(const Program& program);
    Sample extract(std::span<const ByteRange> ranges) const;

    Plc* plc_;

    std::mutex mutex_;
    std::uint64_t generation_ = 0;
    std::map<std::uint32_t, Line> lines_; ///< By offset / line_size.
    std::optional<Sample> latest_;
    Time taken_;
};

} // namespace takt::web
