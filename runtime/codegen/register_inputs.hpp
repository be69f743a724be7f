// Finds the inputs that a call can pass to a block in registers. The block then stores them in its
// pins itself. All calls share that code, and the block does not have to load the inputs again.
#pragma once

#include "analysis/ir/tree.hpp"

#include <span>

namespace takt::codegen {

/// The last few statements `before` a call that each set a different input of its instance. None of
/// them can fault or reads a pin that an earlier one sets, so the stores can be delayed.
std::span<const ir::Statement> register_inputs(std::span<const ir::Statement> before,
                                               const ir::Invoke& call);

/// The pin that one of those statements sets.
const Field& pin_set_by(const ir::Statement& input);

/// The place of a pin, as seen from inside its block.
ir::Place own_pin(const Field& pin);

} // namespace takt::codegen
