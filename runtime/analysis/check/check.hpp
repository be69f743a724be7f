// The checker: resolves names, checks types, lays out memory, and translates bodies to IR.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::check {

/// Fills in all of `executable` but its code and sites. Unless `diagnostics` is free of errors
/// afterwards, neither that nor `program` is of any use.
void check_project(const Project& project, Diagnostics& diagnostics, Executable& executable,
                   ir::Program& program);

} // namespace takt::check
