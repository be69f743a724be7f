// The C++ blocks and the links of one program, each block with the place of its pins in that
// program's memory. The control thread fills it in, and the scan then runs it as a peripheral.
#pragma once

#include "io/driver.hpp"

#include <unordered_map>

namespace takt::io {

class BoundBlocks final : public Peripheral {
public:
    /// One driver's part of the program.
    struct DriverPart {
        Peripheral* peripheral = nullptr;
        std::vector<std::shared_ptr<Link>> links;
    };

    /// A block, and the index of its driver.
    struct Entry {
        std::shared_ptr<Block> block;
        std::size_t driver = 0;
    };

    /// `program` is as in Scan. `add` may be called `instances` times.
    BoundBlocks(std::vector<DriverPart> parts, std::uint64_t program, std::size_t instances);

    /// For each of Executable::natives in turn. An instance without a block stays idle.
    void add(const NativeInstance& instance, Entry entry);

    /// The block of the same path and type, if there is one.
    Entry find(const NativeInstance& instance) const;

    const std::vector<Entry>& entries() const { return entries_; }
    Links links(std::size_t driver) const { return parts_[driver].links; }

    /// For ScanContext::natives.
    const std::vector<NativeBlock*>& natives() const { return natives_; }

    void before_scan(Memory memory, std::chrono::nanoseconds now) noexcept override;
    void after_scan(Memory memory, std::chrono::nanoseconds now) noexcept override;
    void edited(Memory memory) noexcept override;
    void halted(Memory memory) noexcept override;
    void while_halted(Memory memory) noexcept override;
    void restarted(Memory memory) noexcept override;

private:
    struct Instance final : NativeBlock {
        Instance(Block& target, std::uint32_t pins, Links own_links, std::uint64_t number)
            : block{target}, offset{pins}, links{own_links}, program{number} {}

        void call(std::byte* pins, Memory memory, std::chrono::nanoseconds now) noexcept override {
            block.call({pins, memory, now, links, program});
        }

        Block& block;
        std::uint32_t offset;
        Links links;
        std::uint64_t program;
    };

    void tell_blocks(void (Block::*hook)(const Scan&) noexcept, Memory memory,
                     std::chrono::nanoseconds now) noexcept;
    void tell_drivers(void (Peripheral::*hook)(Memory) noexcept, Memory memory) noexcept;

    std::vector<DriverPart> parts_;
    std::vector<Peripheral*> peripherals_;
    std::uint64_t program_;
    std::vector<Entry> entries_;
    std::unordered_map<std::string, Entry> by_key_;
    std::vector<Instance> instances_; ///< It never grows past what is reserved.
    std::vector<NativeBlock*> natives_;
    std::chrono::nanoseconds now_{};
};

} // namespace takt::io
