// Optimises a module and compiles it for the processor that takt runs on. Several threads may do so
// at once, each with a module of its own.
#pragma once

#include "codegen/module.hpp"

namespace takt::codegen {

/// Must come before any other use of LLVM's code generator. It may be called again.
void initialise_llvm();

/// An object file in memory.
OwnedBuffer compile_module(Module& module);

} // namespace takt::codegen
