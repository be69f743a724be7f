#include "analysis/passes/loops.hpp"

#include <algorithm>

namespace takt::passes {
namespace {

/// A POU of the user's can reach any global, whereas a built-in one reaches only its own pins.
bool calls_user_code(const Access& access) {
    return access.callee() && !access.callee()->built_in;
}

bool call_may_change(const Access& call, const ir::Place& counter, const Aliases& aliases) {
    // A call without an instance is of the POU's own action, which shares its variables.
    const Field& variable = *counter.root;
    const bool is_plain =
        counter.alias.kind == ir::Alias::Kind::variable && counter.alias.field == &variable;
    if (!call.place->root || !is_plain) {
        return true;
    }

    // A native block keeps the data that an earlier call gave it.
    if (!call.callee()) {
        return aliases.is_passed(variable);
    }
    return calls_user_code(call) &&
           (variable.storage == Field::Storage::absolute || aliases.is_shared(variable));
}

bool may_change_counter(const Access& access, const ir::Place& counter, const Aliases& aliases) {
    if (access.kind == AccessKind::call) {
        return call_may_change(access, counter, aliases);
    }
    return access.kind != AccessKind::read && aliases.may_overlap(*access.place, counter);
}

LoopFacts facts_of(const ir::Statement& statement, const ir::For& loop, const Effects& effects,
                   const Aliases& aliases) {
    LoopFacts facts;
    facts.has_stable_counter =
        std::ranges::none_of(effects.of(loop.body), [&](const Access& access) {
            return may_change_counter(access, loop.counter, aliases);
        });
    if (facts.has_stable_counter && std::ranges::none_of(effects.of(statement), calls_user_code)) {
        facts.safe_counts = find_safe_counts(loop);
    }
    return facts;
}

} // namespace

Loops analyse_loops(const Effects& effects, const Aliases& aliases) {
    // Each FOR loop has exactly one write of its own: that of its counter.
    Loops loops;
    for (const auto& access : effects.all()) {
        const auto* loop = std::get_if<ir::For>(&access.statement->node);
        if (loop && access.place == &loop->counter) {
            loops.try_emplace(loop, facts_of(*access.statement, *loop, effects, aliases));
        }
    }
    return loops;
}

} // namespace takt::passes
