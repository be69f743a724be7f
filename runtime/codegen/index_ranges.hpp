// Finds the array indexes in a FOR loop that follow its counter, such as `a[i]` and `b[i + 1]`. If
// the loop's range keeps them all in bounds, one test before the loop replaces a check in each
// pass.
#pragma once

#include "analysis/ir/build.hpp"
#include "analysis/ir/walk.hpp"

namespace takt::codegen {

struct SafeCounts {
    /// While the counter is within these, none of `subscripts` can fault.
    std::int64_t low = 0;
    std::int64_t high = 0;
    ir::ProvenSubscripts subscripts;
};

/// The loop must have a steady counter. Nothing if no index follows it.
std::optional<SafeCounts> find_safe_counts(const ir::For& loop);

} // namespace takt::codegen
