// Copies one program's retained memory after a finished scan, but only when the store has asked:
// every other scan pays for one load. The scan thread calls the hooks, one other thread the rest.
#pragma once

#include "retain/store.hpp"
#include "scan/peripheral.hpp"

namespace takt {

class Sampler final : public Peripheral {
public:
    explicit Sampler(const StateLayout& layout);

    void after_scan(Memory memory, std::chrono::nanoseconds now) noexcept override;

    /// A fault has rolled retained memory back, so this too is the result of a finished scan.
    void while_halted(Memory memory) noexcept override;

    /// Scan thread, at a reload.
    void continue_from(const Sampler& earlier) noexcept { now_ = earlier.now_; }

    /// Asks for a sample. The last one must not be used after this.
    void request() noexcept;

    /// Null until the scan thread has answered the request.
    const StoredState* sample() const noexcept;

private:
    std::vector<ByteRange> sources_;
    StoredState sample_;
    std::chrono::nanoseconds now_{};

    /// While it is set the scan thread owns `sample_`. Each side releases it to the other.
    std::atomic<bool> wanted_{false};
};

} // namespace takt
