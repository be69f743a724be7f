// Finds the POU that a name means, and lays out its variables when it is first used.
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

/// Null if there is no such POU. `CTU_DINT` is the library's CTU, with ANY_INT as DINT.
Unit* find_unit(Scope& scope, std::string_view name);

Unit& unit_for(Catalog& catalog, const syntax::Pou& pou, Dialect dialect,
               const Type* any_int = nullptr);

/// Gives the unit its Type, and queues its body. False if it contains itself, or cannot be used.
bool declare_unit(Catalog& catalog, Unit& unit, Position used_at);

/// The routine of the unit's action of that name, queued for checking; null if there is none.
const ir::Routine* find_action(Catalog& catalog, Unit& unit, std::string_view name);

/// Whether the name is that of a method, a property or an action that cannot run. This reports why,
/// and nothing else about its use is worth saying.
bool is_refused_member(Catalog& catalog, const Unit& unit, std::string_view name);

/// The variable that holds a function's result, or null.
Variable* result_of(const Unit& function);

} // namespace takt::check
