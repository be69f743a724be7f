// Splits a long list of statements into pieces that can be separate functions. The time to compile
// a function grows faster than its size: 10,000 rungs take minutes in one function, and seconds in
// pieces.
#pragma once

#include "analysis/passes/costs.hpp"

namespace takt::passes {

struct Piece {
    std::span<const ir::Statement> statements;
    Cost cost;

    /// The piece shares no wire and no label with the rest, so it can be a function.
    bool is_self_contained = false;
};

/// How often each wire and each label is used.
using UseCounts = std::unordered_map<std::uintptr_t, std::size_t>;

class Splitter {
public:
    Splitter(const ir::Routine& routine, CostModel& costs);

    /// The statements must belong to the routine, and must not be inside a loop.
    std::vector<Piece> split(std::span<const ir::Statement> statements) const;

    /// The Cost::size at which a piece ends: about 64 rungs.
    static constexpr std::uint64_t piece_size = 800;

private:
    CostModel& costs_;
    UseCounts in_routine_;
};

} // namespace takt::passes
