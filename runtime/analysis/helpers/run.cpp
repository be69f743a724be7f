#include "analysis/helpers/run.hpp"

#include <cstring>

namespace takt::support {
namespace {

/// Some tens of microseconds of work.
constexpr std::int64_t full_tank = std::int64_t{1} << 18;

/// Only compiled code lies between here and run_task, and that has nothing to clean up.
[[noreturn]] void abandon(Run& run, const Fault& fault) {
    run.fault = fault;
    std::longjmp(run.unwind, 1);
}

/// Apart from run_task, so that `run` is no local of the function that calls setjmp.
#ifdef __clang__
[[clang::no_sanitize("function")]] // It reads a signature before the code, which ours lacks.
#endif
[[gnu::noinline]] bool
completes(RoutineCode task, Run& run) {
    if (setjmp(run.unwind) != 0) {
        return false;
    }
    task(run.context->memory.data() + areas::end, nullptr, &run);
    return true;
}

} // namespace

std::optional<Fault> run_task(RoutineCode task, const ScanContext& context) {
    Run run;
    run.now = context.now.count();
    run.fuel = full_tank;
    run.context = &context;
    return completes(task, run) ? std::nullopt : std::optional{run.fault};
}

void fault_index(Run* run, std::int64_t site, std::int64_t index) {
    abandon(*run, {FaultCause::index_out_of_bounds, static_cast<std::uint32_t>(site), index});
}

void refuel(Run* run, std::int64_t site) {
    if (std::chrono::steady_clock::now() > run->context->deadline) {
        abandon(*run, {FaultCause::watchdog, static_cast<std::uint32_t>(site)});
    }
    run->fuel = full_tank;
}

void count_division_by_zero(Run* run, std::int64_t site) {
    const auto counts = run->context->divisions_by_zero;
    if (site < std::ssize(counts)) {
        // Relaxed: it is a statistic, and orders nothing.
        counts[static_cast<std::size_t>(site)].fetch_add(1, std::memory_order_relaxed);
    }
}

void call_native(Run* run, std::byte* pins) {
    std::uint64_t index = 0;
    std::memcpy(&index, pins, sizeof index);

    const auto& context = *run->context;
    if (index < context.natives.size() && context.natives[index]) {
        context.natives[index]->call(pins, context.memory, context.now);
    }
}

} // namespace takt::support
