// One LLVM function under construction: its blocks, its wires, and its ways into memory and out to
// compile/support.
#pragma once

#include "codegen/generator.hpp"

namespace takt::codegen {

class Function {
public:
    Function(Generator& generator, Module& module, const ir::Routine& routine,
             const Signature& signature);

    Generator& generator;
    Module& module;
    const ir::Routine& routine;
    const bool returns_flag;

    LLVMBuilderRef builder() const { return builder_.get(); }
    void add_attribute(std::string_view name);

    LLVMBasicBlockRef new_block();
    LLVMBasicBlockRef current_block() const { return LLVMGetInsertBlock(builder()); }
    void continue_at(LLVMBasicBlockRef block);

    /// Ends the current block with a branch to `block`, and goes on there.
    void fall_into(LLVMBasicBlockRef block);

    /// Goes on in a block that is run rarely, and only if `condition` holds. Returns the block for
    /// when it does not.
    LLVMBasicBlockRef rarely(LLVMValueRef condition);

    LLVMValueRef variables() const { return LLVMGetParam(function_, 0); }
    LLVMValueRef instance() const { return LLVMGetParam(function_, 1); }
    LLVMValueRef run() const { return LLVMGetParam(function_, 2); }

    LLVMValueRef address_in_memory(std::uint32_t bytes);
    LLVMValueRef address_in_variable(const Field& field, std::uint32_t bytes = 0);
    LLVMValueRef offset(LLVMValueRef address, std::int64_t bytes);

    /// Of a scalar whose address has been worked out.
    LLVMValueRef load(LLVMValueRef address, const ir::Place& place);
    void store(LLVMValueRef address, const ir::Place& place, LLVMValueRef value);

    /// What changes nothing when it is stored back, even for a BOOL that is neither 0 nor 1.
    LLVMValueRef load_as_is(LLVMValueRef address, const ir::Place& place);

    LLVMValueRef call(std::uintptr_t address, LLVMTypeRef result,
                      std::vector<LLVMValueRef> arguments);
    LLVMValueRef call(const Signature& callee, LLVMValueRef instance,
                      std::vector<LLVMValueRef> inputs = {});
    LLVMValueRef call_intrinsic(std::string_view name, std::vector<LLVMTypeRef> overloads,
                                std::vector<LLVMValueRef> arguments);

    LLVMValueRef now();
    void check_index(LLVMValueRef index, LLVMValueRef from_low, const ir::Subscript& subscript);
    void poll_watchdog(Position at, std::uint64_t work);
    void poll_watchdog(Position at, LLVMValueRef work);
    void count_division_by_zero(Position at);

private:
    LLVMValueRef wire(const Field& field);
    LLVMValueRef report(std::uintptr_t address, std::vector<LLVMValueRef> arguments);
    LLVMValueRef describe_access(LLVMValueRef access, const ir::Place& place);

    LLVMValueRef function_;
    Owned<LLVMBuilderRef, LLVMDisposeBuilder> builder_;
    Owned<LLVMBuilderRef, LLVMDisposeBuilder> entry_;

    std::unordered_map<const Field*, LLVMValueRef> wires_;
    std::uint64_t stack_used_ = 0;
};

} // namespace takt::codegen
