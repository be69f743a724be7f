// The code for expressions, and for the addresses of places.
#pragma once

#include "analysis/ir/walk.hpp"
#include "codegen/function.hpp"

#include <functional>

namespace takt::codegen {

class Values {
public:
    using StatementEmitter = std::function<void(const ir::Statements&)>;

    /// An expression may contain statements, which `emit_statements` takes care of.
    Values(Function& function, StatementEmitter emit_statements)
        : function_{function}, emit_statements_{std::move(emit_statements)} {}

    LLVMValueRef value(const ir::ExpressionPtr& expression);

    /// A BOOL as one bit, for a branch.
    LLVMValueRef condition(const ir::ExpressionPtr& expression);

    /// Checks the indexes on the way.
    LLVMValueRef address(const ir::Place& place);

    /// The indexes that are known to be in bounds in the code being emitted.
    ir::ProvenSubscripts proven;

private:
    LLVMValueRef constant(const ir::Expression& expression);
    LLVMValueRef choice(const ir::Select& select);
    LLVMValueRef support_call(const ir::SupportCall& call, const Type* result);

    Function& function_;
    StatementEmitter emit_statements_;
};

} // namespace takt::codegen
