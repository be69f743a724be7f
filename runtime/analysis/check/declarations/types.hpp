// Turns a type as it was written into a Type with a layout.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// `name` is given for a type that is being declared. Other types are named after their form, such
/// as `ARRAY[1..8] OF INT`.
DeclaredType resolve_type(CheckContext& context, const syntax::TypeSpec& spec,
                          const std::string& name = {});

/// Implements Resolver::resolve for a type.
DeclaredType resolve_named_type(Tables& tables, NamedType& named, Position used_at);

} // namespace takt::check
