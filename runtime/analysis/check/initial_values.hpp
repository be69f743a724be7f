// Checks initial values, and writes them into memory.
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

Initial check_initial(Scope& scope, const syntax::Expression& expression, const Type& type);

/// Checks and keeps a field's own initial value, if it has one.
void set_initial(Scope& scope, const Field& field, const syntax::ExpressionPtr& expression);

/// Gives a global its initial value in `memory`, which starts as zeros.
void initialise_global(const Catalog& catalog, const Field& global, Memory memory);

/// How a value of `type` starts, or the `field` that has that type.
std::vector<std::byte> initial_image(const Catalog& catalog, const Type& type,
                                     const Field* field = nullptr);

} // namespace takt::check
