// The instructions for each operation and conversion of the IR.
#pragma once

#include "codegen/function.hpp"

namespace takt::codegen {

/// `type` is that of the operands.
LLVMValueRef emit_unary(Function& function, ir::UnaryOperation operation, const Type& type,
                        LLVMValueRef operand);
LLVMValueRef emit_binary(Function& function, ir::BinaryOperation operation, const Type& type,
                         LLVMValueRef left, LLVMValueRef right);

LLVMValueRef emit_conversion(Function& function, LLVMValueRef value, const Type& from,
                             const Type& to);

/// A choice that stays free of branches, so that its time does not depend on the data.
LLVMValueRef emit_choice(Function& function, LLVMValueRef condition, LLVMValueRef if_true,
                         LLVMValueRef if_false);

} // namespace takt::codegen
