#include "plc/simulation.hpp"

#include "base/input_error.hpp"

#include <fmt/core.h>

namespace takt {

Simulation::Simulation(const std::shared_ptr<const Executable>& executable,
                       const io::Drivers& drivers)
    : executable_{executable},
      driver_host_{drivers, {.mode = io::Mode::offline}, subscriptions_},
      blocks_{driver_host_.bind(*executable)},
      application_{executable, {blocks_->natives(), {blocks_.get()}}},
      executor_{application_, clock_} {
    subscriptions_.set_program(std::make_shared<const ProgramVersion>(executable, 0));
    driver_host_.activate(blocks_);
}

bool Simulation::scan() {
    const auto period = application_.schedule().base_period();
    if (period > period.max() / 2 / (scans_ + 1)) {
        throw InputError{"virtual time ends after 146 years", "run fewer scans"};
    }

    executor_.scan_at(scans_++ * period);
    subscriptions_.serve(executor_);
    return executor_.state() == RunState::run;
}

void Simulation::report_fault(Diagnostics& diagnostics) const {
    const auto& [fault, task] = *application_.fault();
    diagnostics.error(executable_->sites.at(fault.site).at,
                      fmt::format("FAULT in scan {}: {} (task {})", scans_ - 1,
                                  describe(fault, *executable_), executable_->tasks[task].name));
}

} // namespace takt
