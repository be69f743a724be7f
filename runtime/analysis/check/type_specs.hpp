// Turns a type as it was written into a Type with a layout.
#pragma once

#include "analysis/check/scope.hpp"

namespace takt::check {

/// `name` is for a type that is being declared; others are named after their shape.
DeclaredType resolve_type(Scope& scope, const syntax::TypeSpec& spec, const std::string& name = {});

DeclaredType resolve_named_type(Catalog& catalog, NamedType& named, Position used_at);

/// The declared or elementary type of that name, or null. Reports nothing if there is none.
const Type* find_data_type(Scope& scope, std::string_view name, Position used_at);

/// Whether a value of one can be copied to the other as it is.
bool same_type(const Type& a, const Type& b);

/// Whether it is, or has anywhere inside, a block instance; or a native one.
bool contains_block(const Type& type);
bool contains_native(const Type& type);

/// Gives each field its offset and the type its size, placing the fields in the order given.
void lay_out(Diagnostics& diagnostics, Position at, Type& type, const std::vector<Field*>& order);

} // namespace takt::check
