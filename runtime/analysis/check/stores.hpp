// Checks every write to a variable: by an assignment, by an output, or through a pin.
#pragma once

#include "analysis/check/steps.hpp"

namespace takt::check {

/// Reports it if the program may not change `target`, and notes the write otherwise.
bool check_writable(Scope& scope, const Location& target);

void store(Scope& scope, Steps& steps, const Location& target, const Value& value);

/// The same for a target that is still to be checked, and may take its type from `value`.
void store_output(Scope& scope, Steps& steps, const syntax::Expression& target, const Value& value);

/// Keeps what `takt check` needs to know about the wiring of a native block, if `pin` is of one.
void note_native_wire(Scope& scope, const Location& pin, Position at,
                      std::optional<std::vector<std::byte>> constant);

} // namespace takt::check
