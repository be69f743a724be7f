// Turns a short IF into code without branches: every assignment runs, and stores either its new
// value or the old one. The scan time then does not depend on the inputs, and an enclosing loop can
// be vectorised. LLVM does not do this itself, because it may not add stores to shared memory.
#pragma once

#include "codegen/expression_emitter.hpp"

namespace takt::codegen {

bool should_predicate(const ir::Statement& statement, passes::CostModel& costs,
                      const ir::ProvenSubscripts& proven, bool in_loop);

void emit_predicated(FunctionBuilder& function, ExpressionEmitter& expressions, const ir::If& node);

} // namespace takt::codegen
