// Refuses routines that call themselves, directly or indirectly, and calls that are nested too
// deeply. So the stack of an accepted program is bounded.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::check {

void refuse_recursion(const ir::Program& program, Diagnostics& diagnostics);

} // namespace takt::check
