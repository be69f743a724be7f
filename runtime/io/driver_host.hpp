// Runs the drivers of one PLC, and owns the I/O thread. One thread at a time makes its calls, never
// the scan thread. Only `status` and `thread` may be called by any other thread at any time.
//
//     start:   bind, activate, then scan
//     reload:  bind, swap the blocks between two scans, activate, then drop the old blocks
//     exit:    BoundBlocks::halted on the scan thread, then shut_down
#pragma once

#include "io/bound_blocks.hpp"
#include "io/io_thread.hpp"

#include <atomic>
#include <mutex>
#include <optional>

namespace takt::io {

class DriverHost {
public:
    /// `subscriptions` must outlive it.
    DriverHost(const Drivers& drivers, Options options, Subscriptions& subscriptions);
    ~DriverHost();

    /// The result shares with the active program each link and block that can be reused. Nothing
    /// changes until `activate`, so it may simply be dropped. `executable` must outlive it.
    std::shared_ptr<BoundBlocks> bind(const Executable& executable);

    /// Starts what is new in `blocks`, which came from the latest `bind`, and retires what is gone,
    /// so the scan must have left the previous program. The first call throws std::runtime_error
    /// if a driver refuses the run.
    void activate(std::shared_ptr<BoundBlocks> blocks);

    /// Waits until the safe values have gone out, or for a few seconds at most, and closes all.
    /// The scan must have ended, or be stalled. The destructor does this if nobody has.
    void shut_down();

    /// I/O thread: passes it on to every driver, between the first `activate` and `shut_down`.
    void set_scan_stalled(bool stalled);

    /// Waits for the I/O thread. The result is empty if `give_up` returns true before it answers.
    DriverStatuses status(const std::function<bool()>& give_up = [] { return false; }) const;

    /// Null if offline.
    IoThread* thread() const { return context_.thread; }

private:
    enum class Phase { created, started, ended };

    struct Running {
        std::shared_ptr<const Driver> driver;
        std::unique_ptr<DriverInstance> instance;
    };

    std::vector<std::shared_ptr<Link>> links_for(std::size_t driver, const Project& project) const;
    BoundBlocks::Entry block_for(const NativeInstance& instance, const Project& project) const;
    void replace_blocks(std::shared_ptr<BoundBlocks> next);
    std::optional<DriverStatuses> try_collect_status() const;
    DriverStatuses collect_status() const;

    std::optional<IoThread> thread_;
    Context context_;
    std::vector<Running> drivers_;
    std::atomic<Phase> phase_{Phase::created};
    std::uint64_t programs_ = 0;

    /// Held to change `active_`, and to read it on any thread but the control thread. The control
    /// thread waits for the I/O thread while it holds this, so the I/O thread only tries to lock
    /// it.
    mutable std::mutex active_mutex_;
    std::shared_ptr<BoundBlocks> active_;
};

} // namespace takt::io
