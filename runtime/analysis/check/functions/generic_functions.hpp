// The standard's arithmetic, bit, selection, comparison and time functions.
#pragma once

#include "analysis/check/functions/standard_function.hpp"

namespace takt::check {

std::vector<StandardFunction> generic_functions();

} // namespace takt::check
