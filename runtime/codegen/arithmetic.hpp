// Emits the instructions for the operators and conversions of the IR.
#pragma once

#include "codegen/function_builder.hpp"

namespace takt::codegen {

/// `type` is the type of the operands.
LLVMValueRef emit_unary(FunctionBuilder& function, ir::UnaryOperation operation, const Type& type,
                        LLVMValueRef operand);
LLVMValueRef emit_binary(FunctionBuilder& function, ir::BinaryOperation operation, const Type& type,
                         LLVMValueRef left, LLVMValueRef right);

LLVMValueRef emit_conversion(FunctionBuilder& function, LLVMValueRef value, const Type& from,
                             const Type& to);

/// Chooses a value without a branch, so that the time does not depend on the data.
LLVMValueRef emit_select(FunctionBuilder& function, LLVMValueRef condition, LLVMValueRef if_true,
                         LLVMValueRef if_false);

} // namespace takt::codegen
