// One LLVM module with a context of its own, so that several can be compiled side by side.
#pragma once

#include "analysis/ir/tree.hpp"
#include "codegen/llvm.hpp"

#include <map>

namespace takt::codegen {

/// How hard the optimiser works on a module.
enum class Effort {
    none,
    light, ///< For long runs of statements, on which the heavy passes take seconds and gain
           ///< nothing.
    full,  ///< For loops, and for the bodies of blocks.
};

/// How to call a routine, or a piece of one.
struct Signature {
    std::string name;
    bool returns_flag = false;        ///< A piece tells whether it met a RETURN.
    std::vector<const Field*> inputs; ///< Passed after the parameters of support::RoutineCode.
};

class Module {
public:
    explicit Module(Effort effort);

    Effort effort() const { return effort_; }
    LLVMContextRef context() const { return context_.get(); }
    LLVMModuleRef get() const { return module_.get(); }

    LLVMTypeRef integer(unsigned bits) const { return LLVMIntTypeInContext(context(), bits); }
    LLVMTypeRef pointer() const { return LLVMPointerTypeInContext(context(), 0); }

    /// BOOL is a byte, and what is no scalar is handled by its address. Null stands for no value.
    LLVMTypeRef type_of(const Type* type) const;

    /// A scalar is passed in at least 32 bits, which spares the caller an instruction.
    LLVMTypeRef parameter_for(const Type& type) const {
        return type.bits() < 32 ? integer(32) : type_of(&type);
    }

    LLVMValueRef constant(unsigned bits, std::int64_t value) const;

    /// Declares it if it is new here.
    LLVMValueRef function(const Signature& signature);

    /// Bytes that belong to the code: read-only, or zeros that it may use as it likes.
    LLVMValueRef add_constant(const std::vector<std::byte>& bytes);
    LLVMValueRef add_scratch(const Type& type);

    LLVMAttributeRef attribute(std::string_view name, std::uint64_t value = 0) const;

    /// Tells the optimiser what a load or a store can overlap.
    void tag(LLVMValueRef access, const ir::Alias& alias);

    void annotate(LLVMValueRef instruction, std::string_view kind,
                  std::initializer_list<LLVMMetadataRef> operands) const;

    LLVMMetadataRef metadata(std::string_view text) const;
    LLVMMetadataRef metadata(unsigned bits, std::int64_t value) const;

    /// How much IR has been put here, in Weight::size.
    std::uint64_t size = 0;

private:
    LLVMAttributeRef zero_or_one() const;
    LLVMMetadataRef node(std::initializer_list<LLVMMetadataRef> operands) const;
    LLVMMetadataRef alias_class(const ir::Alias& alias);

    Effort effort_;
    Owned<LLVMContextRef, LLVMContextDispose> context_;
    Owned<LLVMModuleRef, LLVMDisposeModule> module_;
    std::map<LLVMValueRef, LLVMValueRef> constants_;
    std::map<std::pair<ir::Alias::Kind, const Field*>, LLVMMetadataRef> alias_classes_;
};

} // namespace takt::codegen
