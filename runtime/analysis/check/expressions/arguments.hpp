// Passes the arguments of a call to the pins of a block instance, or of a function's frame.
#pragma once

#include "analysis/check/context.hpp"
#include "analysis/check/values/lvalue.hpp"
#include "analysis/check/values/statement_builder.hpp"

namespace takt::check {

/// Adds the statements that set the inputs, run `routine` if EN allows it, and store the outputs.
void bind_and_invoke(CheckContext& context, StatementBuilder& builder, Position at,
                     const syntax::Call& call, const Lvalue& instance, const ir::Routine* routine);

} // namespace takt::check
