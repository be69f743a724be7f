#include "analysis/passes/loops.hpp"

#include <algorithm>

namespace takt::passes {
namespace {

/// A POU of the user's can reach any global, whereas a built-in one reaches only its own pins.
bool calls_user_code(const Access& access) {
    return access.callee() && !access.callee()->built_in;
}

bool may_overlap(const ir::Place& place, const ir::Place& counter) {
    using Kind = ir::Alias::Kind;
    if (counter.alias.kind == Kind::variable) {
        return place.alias.field == counter.alias.field;
    }
    return place.alias.kind != Kind::variable;
}

bool may_change_counter(const Access& access, const ir::Place& counter) {
    if (access.kind == AccessKind::call) {
        // A call without an instance is of the POU's own action, which shares its variables.
        const bool is_global = counter.root->storage == Field::Storage::absolute;
        return !access.place->root || (is_global && calls_user_code(access));
    }

    const auto& node = access.statement->node;
    const bool is_assignment =
        std::holds_alternative<ir::Assign>(node) || std::holds_alternative<ir::For>(node);
    return access.kind == AccessKind::write && is_assignment && may_overlap(*access.place, counter);
}

LoopFacts facts_of(const ir::Statement& statement, const ir::For& loop, const Effects& effects) {
    LoopFacts facts;
    facts.has_stable_counter =
        std::ranges::none_of(effects.of(loop.body), [&](const Access& access) {
            return may_change_counter(access, loop.counter);
        });
    if (facts.has_stable_counter && std::ranges::none_of(effects.of(statement), calls_user_code)) {
        facts.safe_counts = find_safe_counts(loop);
    }
    return facts;
}

} // namespace

Loops analyse_loops(const Effects& effects) {
    // Each FOR loop has exactly one write of its own: that of its counter.
    Loops loops;
    for (const auto& access : effects.all()) {
        const auto* loop = std::get_if<ir::For>(&access.statement->node);
        if (loop && access.place == &loop->counter) {
            loops.try_emplace(loop, facts_of(*access.statement, *loop, effects));
        }
    }
    return loops;
}

} // namespace takt::passes
