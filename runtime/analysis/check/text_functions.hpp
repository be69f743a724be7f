// The standard's string functions, and the copying and comparing of texts.
#pragma once

#include "analysis/check/standard_functions.hpp"

namespace takt::check {

std::vector<StandardFunction> text_functions();

/// A call that copies as much of `text` as fits.
ir::ExpressionPtr copy_text(ir::Place target, ir::ExpressionPtr text);

/// A LINT below, at or above 0, as `left` sorts before, with or after `right`.
ir::ExpressionPtr compare_texts(ir::ExpressionPtr left, ir::ExpressionPtr right);

/// The arguments as the functions in compile/support take them: each text, then its capacity.
std::vector<ir::ExpressionPtr> with_capacities(const std::vector<ir::ExpressionPtr>& arguments);

/// Calls a support function that writes a text, whose place is put before `arguments`.
ir::ExpressionPtr produce_text(Steps& steps, const Type& type, std::uintptr_t function,
                               std::vector<ir::ExpressionPtr> arguments);

} // namespace takt::check
