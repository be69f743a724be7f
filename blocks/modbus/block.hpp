// What a block that does I/O implements, and what it is handed. Each call names its thread: "the
// control thread" is the one that loads and reloads the project.
#pragma once

#include "modbus/options.hpp"
#include "modbus/status.hpp"
#include "model/executable.hpp"
#include "scan/peripheral.hpp"

namespace takt::io {
class FrameLog;
class IoThread;
class Link;
} // namespace takt::io

namespace takt::field {

/// What all blocks of one running PLC share. It outlives them.
struct Services {
    Options options;
    io::IoThread* thread = nullptr; ///< Null if offline.
    io::FrameLog* frames = nullptr; ///< Null if offline.
};

/// The links of one program, in the order of Project::links; empty if offline. A link is the same
/// object after a reload that leaves it unchanged, though its number may differ. It opens nothing
/// until it is given a request, so a serial slave may open its port instead.
using Links = std::span<const std::shared_ptr<io::Link>>;

/// One block's view of one scan. All of it may differ after a reload, so a block keeps none of it.
struct Scan {
    std::byte* pins = nullptr;
    Memory memory;
    std::chrono::nanoseconds now{};
    Links links;
    std::uint64_t program = 0; ///< Changes with each reload, which moves the variables.

    /// The link that a LINK pin names, or null.
    io::Link* link(std::int16_t number) const noexcept {
        const auto index = static_cast<std::size_t>(number) - 1;
        return index < links.size() ? links[index].get() : nullptr;
    }
};

/// One instance. It lives on through a reload that keeps its path and type, so it must not keep a
/// pointer into the Executable. Making one opens nothing, since the reload may yet be abandoned.
class Block {
public:
    virtual ~Block() = default;

    /// Scan thread, as NativeBlock::call.
    virtual void call(const Scan& scan) noexcept = 0;

    /// Scan thread, as in Peripheral.
    virtual void before_scan(const Scan& /*scan*/) noexcept {}
    virtual void after_scan(const Scan& /*scan*/) noexcept {}
    virtual void halted(const Scan& /*scan*/) noexcept {}

    /// Control thread, while the scan may be calling it: whether it can serve `instance` of a new
    /// program. If not, it is retired and another is made.
    virtual bool suits(const NativeInstance& /*instance*/, const Project& /*project*/) const {
        return true;
    }

    /// Control thread, once: its program has been chosen to run, and may be running already.
    virtual void start() {}

    /// Control thread, once, if it was started: the scan will never call it again. It closes what
    /// it has opened, and sends its safe values.
    virtual void retire() {}

    /// I/O thread, between start and retire.
    virtual void report(Status& /*status*/) const {}
};

/// Several types of block with what they share, which lasts as long as the PLC runs. As a
/// peripheral it comes before its blocks at the start of a scan, and after them at the end.
class Family : public Peripheral {
public:
    /// Control thread, at the start of each bind, before any `suits` or `make`. The program may
    /// never run. Both arguments last until `activated` or the next `prepare`.
    virtual void prepare(const Executable& /*executable*/, Links /*links*/) {}

    /// Control thread. Null if the type is none of this family's.
    virtual std::shared_ptr<Block> make(const NativeInstance& instance, const Project& project) = 0;

    /// Control thread, once, before the first scan. It throws std::runtime_error to refuse the run.
    virtual void start() {}

    /// Control thread: the program of the latest `prepare` runs, and its blocks have been started.
    virtual void activated() {}

    /// Control thread, once, after every block has been retired and before the I/O thread ends.
    virtual void stop() {}

    /// I/O thread.
    virtual void report(Status& /*status*/) const {}
};

} // namespace takt::field
