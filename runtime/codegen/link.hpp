// Loads object code into this process with LLVM ORC, and links it to the helpers. Several threads
// may do so at the same time.
#pragma once

#include "codegen/object_code.hpp"

namespace takt::codegen {

/// Throws std::runtime_error if LLVM fails.
std::unique_ptr<MachineCode> link(const ObjectCode& code);

} // namespace takt::codegen
