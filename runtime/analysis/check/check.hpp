// The checker: it resolves names, checks types, lays out memory, and translates bodies to IR.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::check {

/// Fills in `program`, and the tasks, types, globals, initial memory and native instances of
/// `executable`. Analysis describes what is left out after an error.
void check_project(const Project& project, Diagnostics& diagnostics, Executable& executable,
                   ir::Program& program);

} // namespace takt::check
