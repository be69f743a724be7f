// Finds the inputs that a call can hand to a block in registers. The block then stores them in its
// pins itself, with code that all its calls share, and need not read them back.
#pragma once

#include "analysis/ir/tree.hpp"

#include <span>

namespace takt::codegen {

/// Of the statements `before` a call, the last few that each set another pin of its instance. None
/// of them can fault, or reads what an earlier one sets, so their stores can wait.
std::span<const ir::Statement> passable_inputs(std::span<const ir::Statement> before,
                                               const ir::Invoke& call);

/// The pin that such a statement sets.
const Field& pin_set_by(const ir::Statement& input);

/// A pin as its own block sees it.
ir::Place own_pin(const Field& pin);

} // namespace takt::codegen
