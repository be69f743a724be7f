// Finds what a name means in a context, and resolves that declaration.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// The POU's variable of that name, or else the global. Null if there is none.
Variable* find_variable(CheckContext& context, Position at, std::string_view name);

/// The member of a structure or a block. Reports an error and returns null if there is none.
const Field* find_member(CheckContext& context, Position at, const Type& type,
                         const std::string& name);

/// The declared or elementary type of that name. Null, with no error, if there is none.
const Type* find_data_type(CheckContext& context, std::string_view name, Position used_at);

/// The POU of that name, which may still be unresolved. Null if there is none.
Pou* find_pou(CheckContext& context, std::string_view name);

/// The names of the visible variables, for suggestions.
std::vector<std::string> visible_names(const CheckContext& context);

void report_unknown_name(CheckContext& context, Position at, const std::string& name,
                         const Type* expected = nullptr);

} // namespace takt::check
