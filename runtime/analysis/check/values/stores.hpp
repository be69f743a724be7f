// Checks a write to a variable, whether by an assignment, by an output or through a pin.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/lvalue.hpp"
#include "analysis/check/values/statement_builder.hpp"

namespace takt::check {

/// Reports an error and returns false if the program may not change `target`.
bool check_writable(CheckContext& context, const Lvalue& target);

/// Converts `value` to the type of `target`, and adds the assignment to `builder`.
void store(CheckContext& context, StatementBuilder& builder, const Lvalue& target,
           const Value& value);

/// If `pin` belongs to a native block, records its input for the checks of that block's driver.
void record_native_input(CheckContext& context, const Lvalue& pin, Position at,
                         std::optional<std::vector<std::byte>> constant);

} // namespace takt::check
