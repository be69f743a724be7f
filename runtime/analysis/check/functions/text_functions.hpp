// The standard's string functions.
#pragma once

#include "analysis/check/functions/standard_function.hpp"

namespace takt::check {

std::vector<StandardFunction> text_functions();

/// Calls a helper that writes a text of `type`, and returns that text. The helper gets the place of
/// the result before `arguments`.
ir::ExpressionPtr produce_text(StatementBuilder& builder, const Type& type,
                               const std::string& helper, std::vector<ir::ExpressionPtr> arguments);

} // namespace takt::check
