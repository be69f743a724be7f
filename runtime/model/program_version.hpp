// A program that a PLC runs, or once ran. It does not change, and any thread may read it.
#pragma once

#include "model/symbols.hpp"

namespace takt {

struct ProgramVersion {
    ProgramVersion(std::shared_ptr<const Executable> built, std::uint64_t number)
        : executable{std::move(built)}, symbols{*executable}, generation{number} {}

    std::shared_ptr<const Executable> executable;
    Symbols symbols;
    std::uint64_t generation; ///< 0 at the start, and one more after each reload.
};

} // namespace takt
