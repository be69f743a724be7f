// Refuses routines that call themselves, directly or not, and calls that are nested too deeply. A
// program that passes has a bounded stack.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::check {

void refuse_recursion(const ir::Program& program, Diagnostics& diagnostics);

} // namespace takt::check
