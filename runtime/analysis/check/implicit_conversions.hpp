// Which types mix: a conversion that loses nothing is implicit, and any other must be written out.
#pragma once

#include "analysis/check/scope.hpp"

#include <span>

namespace takt::check {

bool is_number(const Type& type);

/// `value` as a `type`. A text keeps its own length. Null after reporting that it does not fit.
ir::ExpressionPtr coerce(Scope& scope, const Value& value, const Type& type);

/// The narrowest type that holds all the values, none of them empty. Null after reporting that
/// there is none. `expected` decides between REAL and LREAL where either would do.
const Type* common_type(Scope& scope, Position at, std::span<const Value> values,
                        const Type* expected = nullptr);

/// For a `type` that common_type gave, or a wider one.
ir::ExpressionPtr as_common(const Value& value, const Type& type);

bool all_loose(std::span<const Value> values);

/// The value wrapped to the type that the user sees.
ir::ExpressionPtr wrapped(const Value& value);

/// The type in which arithmetic on `type` is done.
const Type& promoted(const Type& type);

} // namespace takt::check
