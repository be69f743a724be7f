#include "retain/retention.hpp"

#include "base/log.hpp"
#include "retain/carry_over.hpp"
#include "scan/executor.hpp"

#include <fmt/core.h>

namespace takt {
namespace {

std::string store_path(const std::string& folder, bool cold) {
    auto path = folder + "/retain.db";
    if (const auto aside = cold ? Store::set_aside(path) : ""; !aside.empty()) {
        log::warning("cold start: the retained data has been set aside as " + aside);
    }
    return path;
}

void warn_of(const CarryReport::Names& names, std::string_view fate) {
    if (!names.empty()) {
        log::warning(fmt::format("retained data: {}: {}", fate, abbreviated_list(names)));
    }
}

/// A retained timer holds the PLC time at which it started.
bool holds_a_block_time(const StateVariable& variable) {
    return variable.type.find("/TIME") != std::string::npos;
}

} // namespace

// Each period is half the loss that is allowed. The other half is for the scan and the disk.
Retention::Retention(const std::string& folder, const RetentionOptions& options)
    : store_{store_path(folder, options.cold)},
      poll_period_{
          std::min<std::chrono::nanoseconds>(options.crash_loss / 10, Executor::longest_wait)},
      committer_{"takt-commit", options.crash_loss / 2, [this] { commit(); }},
      syncer_{"takt-sync", options.power_loss / 2, [this] { sync(); }} {}

void Retention::restore(const StateLayout& layout, Application& application) {
    const std::lock_guard lock{committing_};
    const auto& stored = store_.contents();
    if (!stored.variables) {
        log::info(fmt::format("retained data: {} is new, so all starts from its initial value",
                              store_.path()));
        return;
    }

    const CarryOver carry{*stored.variables, layout, application.executable()->initial_memory,
                          CarryOver::Extent::retained};
    carry.apply(stored.image, application.memory());
    if (std::ranges::any_of(*stored.variables, holds_a_block_time)) {
        application.schedule().start_at(stored.plc_time);
    }

    log::info(fmt::format("retained data: restored from {}", store_.path()));
    const auto& report = carry.report();
    if (!report.added.empty()) {
        log::info("retained data: new in this project: " + abbreviated_list(report.added));
    }
    warn_of(report.reset, "reset, because the type has changed");
    warn_of(report.retyped, "the type has changed, and the bits at the address stay");
    warn_of(report.removed, "no longer retained by this project");
}

void Retention::follow(Subscriptions& subscriptions) {
    const std::lock_guard lock{committing_};
    subscription_.emplace(
        subscriptions, [this](const ProgramVersion& program) { return select_retained(program); });
}

std::vector<ByteRange> Retention::select_retained(const ProgramVersion& program) {
    RetainedImage image{layout_of(*program.executable)};
    state_.variables = std::make_shared<const StateLayout>(std::move(image.variables));
    state_.image.assign(image.size, std::byte{});
    sources_ = std::move(image.sources);
    return sources_;
}

void Retention::flush() {
    commit();
    sync();
}

void Retention::commit() {
    const std::lock_guard lock{committing_};
    if (!subscription_) {
        return;
    }

    // A fault rolls retained memory back, so a sample in FAULT is that of a finished scan too.
    const auto& sample = subscription_->read(poll_period_);
    auto next = state_.image.begin() + areas::d.offset;
    for (const auto& source : sources_) {
        next = std::ranges::copy(sample.bytes(source), next).out;
    }
    state_.plc_time = sample.plc_time;

    try {
        if (store_.commit(state_)) {
            unsynced_ = true;
        }
        report(commit_failure_, "");
    } catch (const sqlite::Error& error) {
        report(commit_failure_, error.what());
    }
}

void Retention::sync() {
    const std::lock_guard lock{syncing_};
    if (!unsynced_.exchange(false)) {
        return;
    }

    try {
        store_.sync();
        report(sync_failure_, "");
    } catch (const std::system_error& error) {
        unsynced_ = true;
        report(sync_failure_, error.what());
    }
}

/// Logs when a failure starts and when it ends, not each attempt in between.
void Retention::report(std::string& slot, const std::string& failure) {
    std::unique_lock lock{mutex_};
    const auto all_is_well = [this] { return commit_failure_.empty() && sync_failure_.empty(); };
    const bool was_well = all_is_well();
    slot = failure;
    const bool is_well = all_is_well();
    lock.unlock();

    if (is_well && !was_well) {
        log::info("retained data is being stored again");
    } else if (was_well && !is_well) {
        log::error("ALARM: " + alarm());
    }
}

std::string Retention::alarm() const {
    const std::lock_guard lock{mutex_};
    const auto& failure = commit_failure_.empty() ? sync_failure_ : commit_failure_;
    if (failure.empty()) {
        return {};
    }
    return fmt::format("retained data cannot be stored in {}: {}; is the disk full? The PLC runs "
                       "on, but a restart would lose the changes",
                       store_.path(), failure);
}

} // namespace takt
