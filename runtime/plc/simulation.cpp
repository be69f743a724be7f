#include "plc/simulation.hpp"

#include "base/input_error.hpp"

#include <fmt/core.h>

namespace takt {

Simulation::Simulation(const std::shared_ptr<const Executable>& executable)
    : executable_{executable},
      fieldbus_{{.offline = true}},
      binding_{fieldbus_.bind(*executable)},
      application_{executable,
                   {{binding_->natives().begin(), binding_->natives().end()}, {binding_.get()}}},
      executor_{application_, clock_} {
    fieldbus_.activate(binding_);
}

bool Simulation::scan() {
    const auto period = application_.schedule().base_period();
    if (period > period.max() / 2 / (scans_ + 1)) {
        throw InputError{"virtual time ends after 146 years", "run fewer scans"};
    }

    executor_.scan_at(scans_++ * period);
    return executor_.state() == RunState::run;
}

void Simulation::report_fault(Diagnostics& diagnostics) const {
    const auto& [fault, task] = *application_.fault();
    diagnostics.error(executable_->sites.at(fault.site).at,
                      fmt::format("FAULT in scan {}: {} (task {})", scans_ - 1,
                                  describe(fault, *executable_), executable_->tasks[task].name));
}

} // namespace takt
