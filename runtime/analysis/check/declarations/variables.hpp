// Gives a declared variable its type, its storage and its initial value.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// Implements Resolver::resolve for a variable. A variable whose type is to be inferred stays
/// without a type.
void resolve_variable(Tables& tables, Variable& variable, Position used_at);

} // namespace takt::check
