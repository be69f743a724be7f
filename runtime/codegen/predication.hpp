// Turns a short IF into code without branches: every assignment runs, and stores either its value
// or what was there. A scan then takes the same time whatever its inputs do, and a loop around it
// can be vectorised. LLVM will not do this itself, as it may not add stores to shared memory.
#pragma once

#include "codegen/values.hpp"

namespace takt::codegen {

bool suits_predication(const ir::Statement& statement, Weights& weights,
                       const ir::ProvenSubscripts& proven, bool in_loop);

void emit_predicated(Function& function, Values& values, const ir::If& node);

} // namespace takt::codegen
