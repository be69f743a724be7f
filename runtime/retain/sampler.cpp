#include "retain/sampler.hpp"

#include <cstring>

namespace takt {

Sampler::Sampler(const StateLayout& layout) {
    RetainedImage image{layout};
    sources_ = std::move(image.sources);
    sample_.variables = std::make_shared<const StateLayout>(std::move(image.variables));
    sample_.image.resize(image.size);
}

void Sampler::after_scan(Memory memory, std::chrono::nanoseconds now) noexcept {
    now_ = now;
    while_halted(memory);
}

void Sampler::while_halted(Memory memory) noexcept {
    if (!wanted_.load(std::memory_order_acquire)) {
        return;
    }

    std::byte* next = &sample_.image[areas::d.offset];
    for (const auto& source : sources_) {
        std::memcpy(next, &memory[source.offset], source.size);
        next += source.size;
    }
    sample_.plc_time = now_;
    wanted_.store(false, std::memory_order_release);
}

void Sampler::request() noexcept {
    wanted_.store(true, std::memory_order_release);
}

const StoredState* Sampler::sample() const noexcept {
    return wanted_.load(std::memory_order_acquire) ? nullptr : &sample_;
}

} // namespace takt
