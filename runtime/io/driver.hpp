// The seam between the runtime and a protocol. A Driver declares what a project may name, and makes
// a DriverInstance for each PLC that runs. docs/architecture.md says how to write one.
#pragma once

#include "base/embedded_file.hpp"
#include "io/block.hpp"
#include "io/driver_status.hpp"
#include "load/extensions.hpp"
#include "scan/peripheral.hpp"

#include <memory>
#include <string>
#include <vector>

namespace takt {
class Subscriptions;
}

namespace takt::io {

class IoThread;

/// What the drivers are connected to.
enum class Mode {
    live,      ///< The real devices.
    simulated, ///< Each driver answers its own links from simulated devices: `run --simulate`.
    offline,   ///< Nothing. Nothing is opened and no thread starts: `sim` and `bench`.
};

struct Options {
    Mode mode = Mode::live;
    std::string listen;        ///< The one address on which servers listen, or empty for all.
    bool trace_frames = false; ///< Logs all that is sent and received.
};

/// What all drivers of one PLC share. It outlives them.
struct Context {
    Options options;
    IoThread* thread = nullptr; ///< Null if offline.
    Subscriptions* subscriptions = nullptr;
};

/// A driver in one running PLC. The control thread makes each call that names no other thread.
///
///     a program is bound:  make_link for each link, prepare, make_block for each instance
///     it starts to run:    start (the first time), Block::retire and Block::start, activated
///     the PLC ends:        Block::retire, stop
class DriverInstance {
public:
    virtual ~DriverInstance() = default;

    /// Null if the link is another driver's. It is not called offline.
    virtual std::shared_ptr<Link> make_link(const LinkDeclaration& /*link*/) { return nullptr; }

    /// The program may never run. Both arguments last until `activated` or the next `prepare`.
    virtual void prepare(const Executable& /*executable*/, Links /*links*/) {}

    /// Null if the block's type is another driver's.
    virtual std::shared_ptr<Block> make_block(const NativeInstance& instance,
                                              const Project& project) = 0;

    /// What the driver itself does in each scan, if anything: before its blocks at the start of a
    /// scan, and after them at the end.
    virtual Peripheral* peripheral() { return nullptr; }

    /// Once, before the first scan. It throws std::runtime_error to refuse the run.
    virtual void start() {}

    /// The program of the latest `prepare` runs, and its blocks have been started.
    virtual void activated() {}

    /// Once, after every block has been retired and before the I/O thread ends.
    virtual void stop() {}

    /// I/O thread: the scan thread hangs, or runs again. While it hangs, the driver does by itself
    /// what a STOP does: it sends its safe values, and serves nothing as live. Block::retire and
    /// `stop` may follow while the scan thread still hangs.
    virtual void set_scan_stalled(bool /*stalled*/) {}

    /// I/O thread, if there is one. Null if the driver has no status.
    virtual std::unique_ptr<DriverStatus> status() const { return nullptr; }
};

/// It has no state that changes, so any thread may call it. Each part is optional.
class Driver {
public:
    virtual ~Driver() = default;

    /// In lower case. It names the driver's part of `takt status --json`, and its route /api/NAME.
    virtual std::string_view name() const = 0;

    /// Before a project is loaded: adds the driver's elements and kinds of file.
    virtual void declare_elements(FormatExtensions& /*extensions*/) const {}

    /// Between loading and compiling: adds the driver's types and blocks.
    virtual void declare_blocks(Project& /*project*/, Diagnostics& /*diagnostics*/) const {}

    /// After compiling: reports what is wrong with the way in which the project uses the driver.
    virtual void check(const Executable& /*executable*/, Diagnostics& /*diagnostics*/) const {}

    /// Null if the driver has nothing to run.
    virtual std::unique_ptr<DriverInstance> instantiate(const Context& /*context*/) const {
        return nullptr;
    }

    /// The driver's view in the monitor: the ES module NAME.js, and whatever that imports.
    virtual std::span<const EmbeddedFile> monitor_files() const { return {}; }
};

using Drivers = std::vector<std::shared_ptr<const Driver>>;

} // namespace takt::io
