// The running PLC, as the control socket and the monitor see it. Any thread may make any call, and
// several at once. A call that touches memory returns after the present cycle, so within about
// 20 ms unless a scan hangs; `status` and `program` do not wait for the scan.
#pragma once

#include "io/driver_host.hpp"
#include "model/program_version.hpp"
#include "plc/forces.hpp"
#include "plc/options.hpp"
#include "plc/state_folder.hpp"
#include "retain/carry_report.hpp"
#include "retain/retention.hpp"
#include "scan/scan_thread.hpp"

namespace takt {

struct Deployment;

struct Reload {
    Diagnostics diagnostics; ///< If it has errors, nothing has changed.
    CarryReport variables;
    std::vector<std::string> dropped_forces;
    std::chrono::nanoseconds swap_time{}; ///< What it cost the scan thread.
};

/// What a reload kept, added and reset, a line each.
std::vector<std::string> summary_of(const Reload& reload);

class Plc {
public:
    /// Restores the retained data and starts to scan. Throws std::runtime_error if it cannot.
    Plc(std::shared_ptr<const Executable> executable, PlcOptions options);
    ~Plc();

    PlcStatus status() const;
    io::DriverStatuses driver_status() const { return driver_host_.status(); }
    const io::Drivers& drivers() const { return drivers_; }
    RunState state() const { return executor_.state(); }

    /// Rises for as long as the scan thread is alive, in every state.
    std::uint64_t heartbeat() const { return executor_.statistics().cycles.get(); }

    /// The present program. Symbols and ranges are good only for the program they came from.
    std::shared_ptr<const ProgramVersion> program() const { return subscriptions_.program(); }

    /// For reading and writing variables. A subscription must not outlive the Plc.
    Subscriptions& subscriptions() { return subscriptions_; }

    /// The values of variables, all from one scan. An array, a structure or a block gives each of
    /// its leaves. Throws InputError.
    std::vector<NamedValue> get(std::span<const std::string> names);

    // These change the PLC, log that `who` did, and throw InputError if they cannot be done.

    void set(std::string_view name, std::string_view value, std::string_view who);
    void force(std::string_view name, std::string_view value, std::string_view who);
    void unforce(std::string_view name, std::string_view who);
    void unforce_all(std::string_view who);
    void stop(std::string_view who);

    /// After STOP the program goes on where it was. After FAULT, or with `reset`, all that is not
    /// retained first gets its initial value.
    void start(std::string_view who, bool reset = false);

    /// Compiles on the calling thread, and swaps between two scans. What `file` leaves empty
    /// stays as it was last loaded.
    Reload reload(ProjectFile file, std::string_view who);

    /// Ends for good: outputs get their safe values, and the retained data is on the disk.
    void shut_down();

private:
    std::unique_lock<std::mutex> begin_change();
    void install(Forces forces);
    void swap_in(std::shared_ptr<const Executable> executable, Reload& reload);
    void notice_fault() const;
    void log_events();

    std::optional<StateFolder> state_folder_;
    const io::Drivers drivers_;
    Subscriptions subscriptions_;
    io::DriverHost driver_host_;

    std::mutex reloading_; ///< Taken first. Guards `project_`.
    ProjectFile project_;

    std::mutex changing_; ///< Taken second, by one change at a time. Guards `ended_`.
    bool ended_ = false;

    /// Taken last. The next three change only while both this and `changing_` are held, except that
    /// a fault is noticed under this alone.
    mutable std::mutex mutex_;
    std::unique_ptr<Deployment> deployment_;
    Forces forces_;
    mutable std::optional<FaultReport> fault_;
    std::uint64_t earlier_divisions_ = 0;

    MonotonicClock clock_;
    Instant started_ = clock_.now();
    Executor executor_;
    ScanThread scan_thread_;
    std::optional<Retention> retention_;

    std::uint64_t logged_overruns_ = 0;
    Instant next_overrun_warning_ = started_;
    Periodic event_log_;
};

} // namespace takt
