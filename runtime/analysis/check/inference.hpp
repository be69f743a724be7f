// Gives a type to the variables that lowering declares without one (syntax::InferredType).
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

/// The variable that `expression` names, if it has no type yet.
Variable* untyped_variable(const Scope& scope, const syntax::Expression& expression);

/// Gives the variable the type of the first value that is assigned to it.
void adopt_type(Catalog& catalog, Variable& variable, const Value& value);

/// For a variable that is read before it is assigned, as on a feedback wire: looks ahead to the
/// assignment. It stays without a type if that needs the variable itself.
void infer_ahead(Scope& scope, Variable& variable, Position used_at);

} // namespace takt::check
