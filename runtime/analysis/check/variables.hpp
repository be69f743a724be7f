// Gives a declared variable its type, its place in memory and its initial value.
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

/// Does nothing the second time. It leaves a variable of inferred type without one.
void resolve_variable(Catalog& catalog, Variable& variable, Position used_at);

/// The global of that name, or null. Reports it if several lists have one.
Variable* find_global(Scope& scope, Position at, std::string_view name, std::string_view list = {});

/// Puts `field`, which has its type, at the address. Reports it if the two do not fit.
bool locate(Scope& scope, Position at, Field& field, const Address& address);

} // namespace takt::check
