// The pass that finds what is certain about each FOR loop: whether its body can change the counter,
// and which index checks can be dropped.
#pragma once

#include "analysis/passes/aliases.hpp"
#include "analysis/passes/effects.hpp"
#include "analysis/passes/index_ranges.hpp"

#include <optional>
#include <unordered_map>

namespace takt::passes {

struct LoopFacts {
    /// Nothing in the body writes the counter, so the loop can count in a register.
    bool has_stable_counter = false;

    /// The end and the step are the same in every pass, so they can be evaluated once.
    bool has_stable_range = false;

    /// Set if the counter and the range are stable, the loop calls no POU of the user's, and an
    /// index follows the counter.
    std::optional<SafeCounts> safe_counts;
};

/// Has an entry for every FOR loop.
using Loops = std::unordered_map<const ir::For*, LoopFacts>;

/// The program must be free of errors.
Loops analyse_loops(const Effects& effects, const Aliases& aliases);

} // namespace takt::passes
