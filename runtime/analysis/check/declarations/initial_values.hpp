// Checks the initial values in declarations.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

Initial check_initial(CheckContext& context, const syntax::Expression& expression,
                      const Type& type);

/// Checks the initial value of a field, and records it. Does nothing if `expression` is null.
void set_initial(CheckContext& context, const Field& field,
                 const syntax::ExpressionPtr& expression);

} // namespace takt::check
