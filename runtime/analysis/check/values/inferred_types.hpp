// Gives a type to the variables that lowering declares without one (syntax::InferredType).
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/value.hpp"

namespace takt::check {

/// The variable that `expression` names, if its type is still to be inferred. Otherwise null.
Variable* uninferred_variable(const CheckContext& context, const syntax::Expression& expression);

/// Gives the variable the type of `value`, unless its type has already been inferred.
void adopt_type(MemoryLayout& memory, Variable& variable, const Value& value);

} // namespace takt::check
