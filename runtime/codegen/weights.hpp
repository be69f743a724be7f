// How much code a piece of IR makes, and how long it runs. From that follows where the watchdog is
// polled: in every loop that might run long, and in no loop that is known to be short, because a
// poll keeps a loop from being vectorised.
#pragma once

#include "analysis/ir/tree.hpp"

#include <span>
#include <unordered_map>

namespace takt::codegen {

struct Weight {
    std::uint64_t size = 0; ///< In IR nodes.
    std::uint64_t work = 0; ///< Roughly the instructions that can run between two polls.
    bool has_loop = false;
    bool has_return = false;
    bool has_call = false; ///< Of a POU of the user's, which could reach any variable.

    Weight& operator+=(const Weight& other);
};

/// Some milliseconds of work, which is as late as the watchdog may be.
inline constexpr std::uint64_t most_work_unpolled = std::uint64_t{1} << 25;

class Weights {
public:
    Weight of(std::span<const ir::Statement> statements);
    Weight of(const ir::Statement& statement);
    Weight of(const ir::Routine& routine);

    /// One pass through a loop.
    Weight of_pass(const ir::Statement& loop);

    bool is_polled(const ir::Statement& loop);
    bool is_polled(const ir::Routine& routine) { return of(routine).work > most_work_unpolled; }

private:
    std::unordered_map<const ir::Routine*, Weight> routines_;
    std::unordered_map<const ir::Statement*, Weight> passes_;
};

/// Whether nothing in the body sets the counter, so the loop can count in a register.
bool has_steady_counter(const ir::For& loop);

} // namespace takt::codegen
