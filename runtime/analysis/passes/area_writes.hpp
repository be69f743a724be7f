// The pass that finds the parts of W and D that the program may write. These areas can be written
// by address, so their declared variables alone do not tell.
#pragma once

#include "analysis/passes/effects.hpp"
#include "model/executable.hpp"

namespace takt::passes {

std::vector<Executable::AreaWrite> find_area_writes(const Effects& effects);

} // namespace takt::passes
