// Checks calls of block instances, actions and functions.
#pragma once

#include "analysis/check/steps.hpp"

namespace takt::check {

/// A call in an expression.
Value check_call_value(Scope& scope, Position at, const syntax::Call& call, const Type* expected);

void check_call_statement(Scope& scope, Steps& steps, Position at, const syntax::Call& call);

} // namespace takt::check
