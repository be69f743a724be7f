// Checks a call of a standard function, including its EN and ENO.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/functions/standard_function.hpp"

namespace takt::check {

Value call_standard_function(CheckContext& context, Position at, const syntax::Call& call,
                             const StandardFunction& function, const Type* expected);

} // namespace takt::check
