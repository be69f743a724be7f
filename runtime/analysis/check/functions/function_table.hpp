// Finds a built-in standard function by its name.
#pragma once

#include "analysis/check/functions/standard_function.hpp"

namespace takt::check {

std::optional<StandardFunction> find_standard_function(std::string_view name);

/// The names of the standard functions, for suggestions.
std::vector<std::string> standard_function_names();

} // namespace takt::check
