// Cuts a long list of statements into pieces that can be functions of their own. LLVM's time grows
// faster than the size of a function: 10,000 rungs in one take minutes, and in pieces seconds.
#pragma once

#include "codegen/weights.hpp"

namespace takt::codegen {

struct Piece {
    std::span<const ir::Statement> statements;
    Weight weight;

    /// No wire and no jump leads in or out.
    bool stands_alone = false;
};

/// How often each wire and each label is mentioned.
using Mentions = std::unordered_map<std::uintptr_t, std::size_t>;

class Cutter {
public:
    Cutter(const ir::Routine& routine, Weights& weights);

    /// The statements belong to the routine, and are inside no loop.
    std::vector<Piece> cut(std::span<const ir::Statement> statements) const;

    /// About 64 rungs.
    static constexpr std::uint64_t piece_size = 800;

private:
    Weights& weights_;
    Mentions in_routine_;
};

} // namespace takt::codegen
