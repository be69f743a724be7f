// Builds the helper calls that work on STRING and WSTRING.
#pragma once

#include "analysis/ir/tree.hpp"

#include <string_view>

namespace takt::ir {

/// The name of the helper that does `operation` on this kind of text, such as "wstring.concat".
std::string text_helper(std::string_view operation, const Type& text);

/// The capacity of a text, as a LINT. For an in-out it is known only at run time.
ExpressionPtr capacity_of(const ExpressionPtr& text);

/// Adds each text's capacity after the text, which is the form that helpers take.
std::vector<ExpressionPtr> with_capacities(const std::vector<ExpressionPtr>& arguments);

/// A call that copies as much of `text` as fits in `target`.
ExpressionPtr copy_text(Place target, ExpressionPtr text);

/// A LINT that is negative if `left` sorts first, 0 if the texts are equal, and else positive.
ExpressionPtr compare_texts(ExpressionPtr left, ExpressionPtr right);

} // namespace takt::ir
