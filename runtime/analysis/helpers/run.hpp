// One run of a task: the state that compiled code is handed, and the functions through which it
// faults, looks at the watchdog and reaches native blocks. Only the scan thread uses these.
#pragma once

#include "model/executable.hpp"

#include <csetjmp>

namespace takt::support {

struct Run {
    std::int64_t now = 0;

    /// Loops subtract their work from this, and look at the clock only when it runs out. So the
    /// watchdog needs no thread and no signal, and knows where in the source it struck.
    std::int64_t fuel = 0;

    const ScanContext* context = nullptr;
    Fault fault;
    std::jmp_buf unwind;
};

/// Every routine is compiled to this. `variables` points past the areas, because a small offset
/// makes a shorter instruction. `instance` is null for a task.
using RoutineCode = void (*)(std::byte* variables, std::byte* instance, Run* run);

std::optional<Fault> run_task(RoutineCode task, const ScanContext& context);

[[noreturn]] void fault_index(Run* run, std::int64_t site, std::int64_t index);
void refuel(Run* run, std::int64_t site);
void count_division_by_zero(Run* run, std::int64_t site);
void call_native(Run* run, std::byte* pins);

} // namespace takt::support
