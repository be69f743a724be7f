// The conversion functions: INT_TO_REAL, TO_STRING, TRUNC, WORD_BCD_TO_UINT and all their kind.
#pragma once

#include "analysis/check/standard_functions.hpp"

namespace takt::check {

/// `name` is folded.
std::optional<StandardFunction> find_conversion(const std::string& name);

} // namespace takt::check
