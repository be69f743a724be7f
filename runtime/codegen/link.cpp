#include "codegen/link.hpp"

#include "codegen/helpers/table.hpp"
#include "codegen/helpers/task_run.hpp"
#include "codegen/llvm.hpp"
#include "codegen/native_target.hpp"

#include <llvm-c/LLJIT.h>

#include <bit>

namespace takt::codegen {

/// An error is ignored, because a destructor cannot report it.
void dispose_jit(LLVMOrcLLJITRef jit) {
    LLVMConsumeError(LLVMOrcDisposeLLJIT(jit));
}

namespace {

void define_helpers(LLVMOrcLLJITRef jit) {
    constexpr LLVMJITSymbolFlags flags{
        LLVMJITSymbolGenericFlagsExported | LLVMJITSymbolGenericFlagsCallable, 0};

    std::vector<LLVMOrcCSymbolMapPair> symbols;
    for (const auto& [name, address] : helpers::all()) {
        symbols.push_back(
            {LLVMOrcLLJITMangleAndIntern(jit, helpers::symbol_of(name).c_str()), {address, flags}});
    }

    // The JIT takes ownership of the unit only if it succeeds.
    LLVMOrcMaterializationUnitRef unit = LLVMOrcAbsoluteSymbols(symbols.data(), symbols.size());
    LLVMErrorRef error = LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit), unit);
    if (error) {
        LLVMOrcDisposeMaterializationUnit(unit);
    }
    throw_if(error);
}

class LinkedCode final : public MachineCode {
public:
    explicit LinkedCode(const ObjectCode& code) {
        LLVMOrcLLJITRef jit = nullptr;
        throw_if(LLVMOrcCreateLLJIT(&jit, nullptr));
        jit_.reset(jit);

        define_helpers(jit);
        for (const auto& file : code.files) {
            LLVMMemoryBufferRef copy =
                LLVMCreateMemoryBufferWithMemoryRangeCopy(file.data(), file.size(), "takt");
            throw_if(LLVMOrcLLJITAddObjectFile(jit, LLVMOrcLLJITGetMainJITDylib(jit), copy));
        }

        // Looking up a task links everything that it calls, so no work is left for the first scan.
        for (const auto& symbol : code.task_symbols) {
            LLVMOrcExecutorAddress address = 0;
            throw_if(LLVMOrcLLJITLookup(jit, &address, symbol.c_str()));
            tasks_.push_back(std::bit_cast<helpers::RoutineCode>(address));
        }
    }

    std::optional<Fault> run(std::size_t task, const ScanContext& context) const override {
        return helpers::run_task(tasks_[task], context);
    }

private:
    Owned<LLVMOrcLLJITRef, dispose_jit> jit_;
    std::vector<helpers::RoutineCode> tasks_;
};

} // namespace

std::unique_ptr<MachineCode> link(const ObjectCode& code) {
    initialise_llvm();
    return std::make_unique<LinkedCode>(code);
}

} // namespace takt::codegen
