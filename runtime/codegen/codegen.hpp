// From the checked program to machine code in memory, through LLVM ORC.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::codegen {

/// Sets `executable.code` and `executable.sites`. Throws std::runtime_error if LLVM fails.
void generate_code(const ir::Program& program, Executable& executable, bool optimise);

} // namespace takt::codegen
