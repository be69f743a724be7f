#include "plc/deployment.hpp"

namespace takt {

// The sampler comes last, so that it sees the writes that land while the PLC is halted.
Deployment::Deployment(std::shared_ptr<const Program> built, field::Fieldbus& fieldbus)
    : program{std::move(built)},
      layout{layout_of(*program->executable)},
      binding{fieldbus.bind(*program->executable)},
      sampler{std::make_shared<Sampler>(layout)},
      application{program->executable,
                  {.natives = {binding->natives().begin(), binding->natives().end()},
                   .peripherals = {binding.get(), sampler.get()},
                   .rolled_back = retained_writes(layout, *program->executable)}} {}

} // namespace takt
