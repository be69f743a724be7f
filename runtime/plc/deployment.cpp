#include "plc/deployment.hpp"

namespace takt {

Deployment::Deployment(std::shared_ptr<const Executable> executable, std::uint64_t generation,
                       io::DriverHost& drivers)
    : program{std::make_shared<const ProgramVersion>(std::move(executable), generation)},
      layout{layout_of(*program->executable)},
      blocks{drivers.bind(*program->executable)},
      application{program->executable,
                  {.natives = blocks->natives(),
                   .peripherals = {blocks.get()},
                   .rolled_back = retained_writes(layout, *program->executable)}} {}

} // namespace takt
