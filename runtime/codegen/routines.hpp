// Emits the LLVM functions for a task and for the routines that it calls.
#pragma once

#include "codegen/program_builder.hpp"

namespace takt::codegen {

/// Returns the name of the task's function. Routines that are already emitted are reused.
std::string emit_task(ProgramBuilder& program, const ir::Routine& task);

} // namespace takt::codegen
