// Moves the later branches of a long IF or CASE into its ELSE part. The meaning stays the same, but
// the code generator, which splits only between statements, can then make several functions of it.
#pragma once

#include "analysis/ir/tree.hpp"

#include <algorithm>
#include <utility>

namespace takt::ir {

/// For a Switch, it must be safe to evaluate the selector more than once.
template <class Choice>
void nest_long_choice(Position at, Choice& choice) {
    constexpr std::size_t fewest_per_level = 64;
    constexpr std::size_t most_levels = 64;
    const auto per_level = std::max(fewest_per_level, choice.branches.size() / most_levels);

    auto branches = std::exchange(choice.branches, {});
    auto otherwise = std::exchange(choice.otherwise, {});
    const Choice empty = choice;

    Choice* level = &choice;
    for (auto& branch : branches) {
        if (level->branches.size() == per_level) {
            level = &std::get<Choice>(level->otherwise.emplace_back(at, empty).node);
        }
        level->branches.push_back(std::move(branch));
    }
    level->otherwise = std::move(otherwise);
}

} // namespace takt::ir
