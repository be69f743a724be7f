// Checks expressions that name a variable, a member, an element, a bit or an address.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/lvalue.hpp"
#include "analysis/check/values/statement_builder.hpp"

namespace takt::check {

/// A word address that is wired directly to a pin takes `pin_type` as its type.
Lvalue check_lvalue(CheckContext& context, const syntax::Expression& expression,
                    const Type* pin_type = nullptr);

/// Checks the target of an output, and stores `value` there. The target may take its type from
/// `value`.
void store_output(CheckContext& context, StatementBuilder& builder,
                  const syntax::Expression& target, const Value& value);

} // namespace takt::check
