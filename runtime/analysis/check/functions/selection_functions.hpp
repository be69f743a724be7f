// The standard functions that choose one of their inputs: SEL, MUX, MIN, MAX and LIMIT.
#pragma once

#include "analysis/check/functions/standard_function.hpp"

namespace takt::check {

std::vector<StandardFunction> selection_functions();

} // namespace takt::check
