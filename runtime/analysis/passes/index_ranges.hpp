// Finds the array indexes in a FOR loop that follow its counter, such as `a[i]` and `b[i + 1]`. If
// the loop's range keeps them all in bounds, one test before the loop replaces a check in each
// iteration.
#pragma once

#include "analysis/ir/speculation.hpp"

namespace takt::passes {

struct SafeCounts {
    /// While the counter is from `low` to `high`, none of `subscripts` is out of bounds.
    std::int64_t low = 0;
    std::int64_t high = 0;
    ir::ProvenSubscripts subscripts;
};

/// The loop's counter must be stable. Returns nothing if no index follows the counter.
std::optional<SafeCounts> find_safe_counts(const ir::For& loop);

} // namespace takt::passes
