#include "cli/run.hpp"

#include "cli/signals.hpp"
#include "control/server.hpp"
#include "model/time_text.hpp"
#include "plc/plc.hpp"
#include "scan/log.hpp"
#include "web/monitor.hpp"

#include <fmt/core.h>
#include <systemd/sd-daemon.h>

#include <malloc.h>

#include <future>

namespace takt::cli {
namespace {

/// Reloads on SIGHUP, on another thread, so that the main one stays free for SIGTERM.
class Reloader {
public:
    explicit Reloader(Plc& plc) : plc_{&plc} {}

    void update(bool asked) {
        wanted_ = wanted_ || asked;
        const bool busy = running_.valid() &&
                          running_.wait_for(std::chrono::seconds{}) != std::future_status::ready;
        if (wanted_ && !busy) {
            wanted_ = false;
            running_ = std::async(std::launch::async, [this] { reload(); });
        }
    }

private:
    void reload() {
        try {
            complain(plc_->reload({}, "SIGHUP").diagnostics.render());
        } catch (const std::exception& error) {
            log::error(fmt::format("reload failed: {}", error.what()));
        }
    }

    Plc* plc_;
    bool wanted_ = false;
    std::future<void> running_;
};

/// Tells systemd how the PLC is doing. Without systemd the calls do nothing.
class ServiceNotifier {
public:
    ServiceNotifier() { sd_notify(0, "READY=1"); }
    ~ServiceNotifier() { sd_notify(0, "STOPPING=1"); }

    /// FAULT is no reason for a restart, which would hide it. A scan thread that hangs is.
    void update(const Plc& plc) {
        const auto heartbeat = plc.heartbeat();
        if (std::exchange(heartbeat_, heartbeat) != heartbeat) {
            sd_notify(0, fmt::format("WATCHDOG=1\nSTATUS={}", to_string(plc.state())).c_str());
        }
    }

private:
    std::uint64_t heartbeat_ = 0;
};

void log_start(const Executable& executable, const PlcOptions& options) {
    std::string tasks;
    for (const auto& task : executable.tasks) {
        tasks += fmt::format(", {} every {}", task.name, format_duration(task.interval));
    }
    log::info(fmt::format("RUN: {}{}", executable.project->name, tasks));

    if (options.state.empty()) {
        log::warning("without --state DIR nothing is retained, and there is no control socket");
    }
}

/// Returns when it is time to end.
void supervise(Plc& plc, Reloader& reloader, const Signals& signals, const RunOptions& options) {
    constexpr std::chrono::nanoseconds period = std::chrono::milliseconds{250};

    ServiceNotifier service;
    const auto start = std::chrono::steady_clock::now();
    for (;;) {
        const auto elapsed = std::chrono::steady_clock::now() - start;
        const auto left = options.duration ? *options.duration - elapsed : period;
        const auto event = signals.wait(std::min(left, period));
        if (event == Signals::Event::end || left <= left.zero()) {
            return;
        }
        reloader.update(event == Signals::Event::reload);
        service.update(plc);
    }
}

} // namespace

int run_command(const RunOptions& options) {
    const Signals signals;
    const auto& state = options.plc.state;

    auto executable = build_and_report(options.plc.project);
    if (!executable) {
        return exit_failed;
    }

    // Whoever gave up while it compiled does not expect the outputs to move.
    if (signals.wait({}) == Signals::Event::end) {
        return exit_done;
    }

    // Compiling needs far more memory than running does.
    malloc_trim(0);

    auto entrance =
        options.web.listen ? std::make_optional<web::Entrance>(options.web) : std::nullopt;
    Plc plc{std::move(executable), options.plc};
    const auto control = state.empty() ? nullptr : std::make_unique<control::Server>(plc, state);
    const auto monitor =
        entrance ? std::make_unique<web::Monitor>(plc, std::move(*entrance)) : nullptr;
    Reloader reloader{plc};
    log_start(*plc.program()->executable, options.plc);

    supervise(plc, reloader, signals, options);

    // The outputs must not wait for a reload that is still compiling.
    plc.shut_down();

    const auto status = plc.status();
    for (const auto& alarm : status.alarms) {
        log::error("ALARM: " + alarm);
    }

    const bool faulted = status.state == RunState::fault;
    log::info(fmt::format("ended{} after {} scans, with {} overrun(s)", faulted ? " in FAULT" : "",
                          status.scans, status.overruns));
    return faulted ? exit_failed : exit_done;
}

} // namespace takt::cli
