// Checks an expression, and translates it to IR. The modules of this folder call each other,
// because an expression can contain indexes and arguments, which are expressions.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/value.hpp"

namespace takt::check {

/// `expected` is only a hint. For example, it tells which enumeration a name belongs to.
Value check_expression(CheckContext& context, const syntax::Expression& expression,
                       const Type* expected = nullptr);

/// Checks the argument of an input pin. A word address there takes the pin's type.
Value check_input(CheckContext& context, const syntax::Expression& expression,
                  const Type& pin_type);

/// Checks an expression that must be a BOOL. Null after an error.
ir::ExpressionPtr check_condition(CheckContext& context, const syntax::Expression& expression);

std::optional<std::int64_t> check_constant_integer(CheckContext& context,
                                                   const syntax::Expression& expression);

/// Reports an error and returns false if the value is not known before the program runs.
bool require_constant(CheckContext& context, Position at, const ir::Expression& code);

} // namespace takt::check
