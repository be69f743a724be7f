// The standard's arithmetic, bit, selection, comparison and time functions.
#pragma once

#include "analysis/check/standard_functions.hpp"

namespace takt::check {

std::vector<StandardFunction> generic_functions();

} // namespace takt::check
