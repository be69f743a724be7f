// Adds the statements that run before a POU's body in each call: they set ENO, reset VAR_TEMP, and
// detect the edges of R_EDGE and F_EDGE inputs.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// All bodies must have been checked without errors. Only then is it known whether ENO can ever be
/// FALSE.
void add_prologue(Tables& tables, Pou& pou);

} // namespace takt::check
