#include "io/bound_blocks.hpp"

#include "base/names.hpp"

namespace takt::io {
namespace {

std::string key_of(const NativeInstance& instance) {
    return fold(instance.path + ':' + instance.type->name);
}

} // namespace

BoundBlocks::BoundBlocks(std::vector<DriverPart> parts, std::uint64_t program,
                         std::size_t instances)
    : parts_{std::move(parts)}, program_{program} {
    instances_.reserve(instances);
    for (const auto& part : parts_) {
        if (part.peripheral != nullptr) {
            peripherals_.push_back(part.peripheral);
        }
    }
}

void BoundBlocks::add(const NativeInstance& instance, Entry entry) {
    if (!entry.block) {
        natives_.push_back(nullptr);
        return;
    }

    natives_.push_back(
        &instances_.emplace_back(*entry.block, instance.offset, links(entry.driver), program_));
    by_key_.emplace(key_of(instance), entry);
    entries_.push_back(std::move(entry));
}

BoundBlocks::Entry BoundBlocks::find(const NativeInstance& instance) const {
    const auto found = by_key_.find(key_of(instance));
    return found != by_key_.end() ? found->second : Entry{};
}

void BoundBlocks::before_scan(Memory memory, std::chrono::nanoseconds now) noexcept {
    for (Peripheral* peripheral : peripherals_) {
        peripheral->before_scan(memory, now);
    }
    tell_blocks(&Block::before_scan, memory, now);
}

void BoundBlocks::after_scan(Memory memory, std::chrono::nanoseconds now) noexcept {
    tell_blocks(&Block::after_scan, memory, now);
    for (Peripheral* peripheral : peripherals_) {
        peripheral->after_scan(memory, now);
    }
}

void BoundBlocks::edited(Memory memory) noexcept {
    tell_drivers(&Peripheral::edited, memory);
}

void BoundBlocks::halted(Memory memory) noexcept {
    tell_blocks(&Block::halted, memory, now_);
    tell_drivers(&Peripheral::halted, memory);
}

void BoundBlocks::while_halted(Memory memory) noexcept {
    tell_drivers(&Peripheral::while_halted, memory);
}

void BoundBlocks::restarted(Memory memory) noexcept {
    tell_drivers(&Peripheral::restarted, memory);
}

void BoundBlocks::tell_blocks(void (Block::*hook)(const Scan&) noexcept, Memory memory,
                              std::chrono::nanoseconds now) noexcept {
    now_ = now;
    for (const auto& it : instances_) {
        (it.block.*hook)({memory.data() + it.offset, memory, now, it.links, program_});
    }
}

void BoundBlocks::tell_drivers(void (Peripheral::*hook)(Memory) noexcept, Memory memory) noexcept {
    for (Peripheral* peripheral : peripherals_) {
        (peripheral->*hook)(memory);
    }
}

} // namespace takt::io
