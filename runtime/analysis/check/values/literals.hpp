// Checks literals, and the values of enumerations.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/value.hpp"

namespace takt::check {

Value check_literal(CheckContext& context, Position at, const syntax::Literal& literal);

/// The value of that name in `type`. Empty, with no error, if there is none.
Value enumerator_of(const CheckContext& context, Position at, const Type& type,
                    std::string_view name);

/// Like enumerator_of, but reports an error if there is no such value.
Value check_enumerator(CheckContext& context, Position at, const Type& type,
                       const std::string& name);

/// Looks for a value of that name in all enumerations. Nothing if the name is no enumerator, and an
/// empty Value after an error.
std::optional<Value> find_enumerator(CheckContext& context, Position at, const std::string& name);

} // namespace takt::check
