// Tells which expressions can be evaluated early, or when their value is not needed.
#pragma once

#include "analysis/ir/tree.hpp"

#include <set>

namespace takt::ir {

/// Indexes that are known to be in bounds.
using ProvenSubscripts = std::set<const Subscript*>;

/// Whether evaluating it changes nothing and cannot fault.
bool is_speculatable(const ExpressionPtr& expression, const ProvenSubscripts& proven = {});
bool is_speculatable(const Place& place, const ProvenSubscripts& proven);

} // namespace takt::ir
