// Resolves variables, members, elements, bits and addresses to places in memory.
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

/// A word address that is wired straight to a pin takes `pin_type`.
Location check_location(Scope& scope, const syntax::Expression& expression,
                        const Type* pin_type = nullptr);

/// The POU's variable of that name, or else the global; resolved. Null if there is none.
Variable* find_variable(Scope& scope, Position at, std::string_view name);

/// The whole of a variable.
ir::Place place_of(const Field& field);
Location location_of(Position at, Variable& variable);

Location member_of(Location base, const Field& member);

/// Reports it if there is no such member.
const Field* find_member(Scope& scope, Position at, const Type& type, const std::string& name);

/// The names of the variables that are visible, for suggestions.
std::vector<std::string> visible_names(const Scope& scope);

void report_unknown_name(Scope& scope, Position at, const std::string& name,
                         const Type* expected = nullptr);

} // namespace takt::check
