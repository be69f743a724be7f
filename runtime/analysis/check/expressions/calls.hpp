// Checks calls of block instances, actions and functions.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/statement_builder.hpp"
#include "analysis/check/values/value.hpp"

namespace takt::check {

/// Checks a call that is part of an expression, and so must have a value.
Value check_call_value(CheckContext& context, Position at, const syntax::Call& call,
                       const Type* expected);

void check_call_statement(CheckContext& context, StatementBuilder& builder, Position at,
                          const syntax::Call& call);

} // namespace takt::check
