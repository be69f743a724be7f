// A block that is written in C++ because it does I/O, and what it is handed. Each call names its
// thread. The control thread is the one that loads and reloads the project.
#pragma once

#include "model/executable.hpp"

#include <chrono>
#include <memory>
#include <span>

namespace takt::io {

class DriverStatus;

/// The running side of a LinkDeclaration. Making one opens nothing, because the reload that needs
/// it may still be abandoned.
class Link {
public:
    virtual ~Link() = default;

    /// Control thread: whether it can serve a link of a new program, and so stay open.
    virtual bool can_reuse_for(const LinkDeclaration& link) const = 0;
};

/// One driver's links in one program, in the order of Project::links. Other drivers' links are
/// null, and so are all while the PLC is offline.
using Links = std::span<const std::shared_ptr<Link>>;

/// One block's view of one scan. All of it may differ after a reload, so a block keeps none of it.
struct Scan {
    std::byte* pins = nullptr;
    Memory memory;
    std::chrono::nanoseconds now{};
    Links links;
    std::uint64_t program = 0; ///< Changes with each reload, which moves the variables.

    /// The link that a LINK pin names, or null. `DriverLink` is the type that the driver makes.
    template <class DriverLink>
    DriverLink* link(std::int16_t number) const noexcept {
        const auto index = static_cast<std::size_t>(number) - 1;
        return index < links.size() ? static_cast<DriverLink*>(links[index].get()) : nullptr;
    }
};

/// One instance. It survives a reload that keeps its path and type, so it must not keep a pointer
/// into the Executable. Making one opens nothing, because the reload may still be abandoned.
class Block {
public:
    virtual ~Block() = default;

    /// Scan thread, as NativeBlock::call.
    virtual void call(const Scan& scan) noexcept = 0;

    /// Scan thread, as in Peripheral.
    virtual void before_scan(const Scan& /*scan*/) noexcept {}
    virtual void after_scan(const Scan& /*scan*/) noexcept {}
    virtual void halted(const Scan& /*scan*/) noexcept {}

    /// Control thread, while the scan may be calling the block: whether it can serve `instance` of
    /// a new program. If it cannot, it is retired and another block is made.
    virtual bool can_reuse_for(const NativeInstance& /*instance*/,
                               const Project& /*project*/) const {
        return true;
    }

    /// Control thread, once: its program has been chosen to run, and may be running already.
    virtual void start() {}

    /// Control thread, once, if it was started: the scan will never call the block again. It closes
    /// what it has opened, and sends its safe values.
    virtual void retire() {}

    /// I/O thread, between `start` and `retire`: adds to the status that its own driver has made.
    virtual void report(DriverStatus& /*status*/) const {}
};

} // namespace takt::io
