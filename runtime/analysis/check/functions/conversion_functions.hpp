// The conversion functions, such as INT_TO_REAL, TO_STRING, TRUNC and WORD_BCD_TO_UINT.
#pragma once

#include "analysis/check/functions/standard_function.hpp"

namespace takt::check {

/// `name` must be folded to upper case.
std::optional<StandardFunction> find_conversion(const std::string& name);

} // namespace takt::check
