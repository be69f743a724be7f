// Tells which expressions can be evaluated early, or when their value is not needed.
#pragma once

#include "analysis/ir/tree.hpp"

#include <map>

namespace takt::ir {

/// An index that always equals the count of a FOR loop plus a constant.
struct CountedIndex {
    const For* loop = nullptr;
    std::int64_t offset = 0;
};

/// Indexes that are known to be in bounds.
using ProvenSubscripts = std::map<const Subscript*, CountedIndex>;

/// Whether evaluating it changes nothing and cannot fault.
bool is_speculatable(const ExpressionPtr& expression, const ProvenSubscripts& proven = {});
bool is_speculatable(const Place& place, const ProvenSubscripts& proven);

} // namespace takt::ir
