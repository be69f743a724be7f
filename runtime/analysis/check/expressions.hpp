// Checks an expression, and translates it.
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

/// `expected` is only a hint: it tells which enumeration a name is from, for example.
Value check_expression(Scope& scope, const syntax::Expression& expression,
                       const Type* expected = nullptr);

/// The same for what is wired to a pin, where a word address takes the pin's type.
Value check_wired(Scope& scope, const syntax::Expression& expression, const Type& pin_type);

/// Null after an error.
ir::ExpressionPtr check_condition(Scope& scope, const syntax::Expression& expression);

std::optional<std::int64_t> check_constant_integer(Scope& scope,
                                                   const syntax::Expression& expression);

/// Reports it if the value is not known before the program runs.
bool require_constant(Scope& scope, Position at, const ir::Expression& code);

Value read(const Location& location);

} // namespace takt::check
