// Wires the arguments of a call to the pins of a block instance, or of a function's frame.
#pragma once

#include "analysis/check/steps.hpp"

namespace takt::check {

/// Adds the steps that set the inputs, run `routine` if EN allows, and pass the outputs on.
void wire_and_invoke(Scope& scope, Steps& steps, Position at, const syntax::Call& call,
                     const Location& instance, const ir::Routine* routine);

} // namespace takt::check
