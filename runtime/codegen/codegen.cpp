#include "codegen/codegen.hpp"

#include "analysis/helpers/run.hpp"
#include "codegen/generator.hpp"
#include "codegen/machine.hpp"

#include <llvm-c/LLJIT.h>

#include <algorithm>
#include <bit>
#include <future>
#include <thread>

namespace takt::codegen {

/// A failure to free the code has nobody left to be reported to.
void dispose_jit(LLVMOrcLLJITRef jit) {
    LLVMConsumeError(LLVMOrcDisposeLLJIT(jit));
}

namespace {

class LinkedCode final : public MachineCode {
public:
    LinkedCode(std::vector<OwnedBuffer> objects, const std::vector<std::string>& task_names) {
        LLVMOrcLLJITRef jit = nullptr;
        throw_if(LLVMOrcCreateLLJIT(&jit, nullptr));
        jit_.reset(jit);

        for (auto& object : objects) {
            throw_if(
                LLVMOrcLLJITAddObjectFile(jit, LLVMOrcLLJITGetMainJITDylib(jit), object.release()));
        }

        // Looking a task up links all that it calls, so nothing is left to do in the first scan.
        for (const auto& name : task_names) {
            LLVMOrcExecutorAddress address = 0;
            throw_if(LLVMOrcLLJITLookup(jit, &address, name.c_str()));
            tasks_.push_back(std::bit_cast<support::RoutineCode>(address));
        }
    }

    std::optional<Fault> run(std::size_t task, const ScanContext& context) const override {
        return support::run_task(tasks_[task], context);
    }

private:
    Owned<LLVMOrcLLJITRef, dispose_jit> jit_;
    std::vector<support::RoutineCode> tasks_;
};

std::vector<OwnedBuffer> compile_side_by_side(std::deque<Module>& modules) {
    constexpr std::size_t most_threads = 8;
    const auto threads =
        std::min({modules.size(), most_threads, std::size_t{std::thread::hardware_concurrency()}});

    std::vector<OwnedBuffer> objects(modules.size());
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
        for (std::size_t i = next++; i < modules.size(); i = next++) {
            Module module = std::move(modules[i]);
            objects[i] = compile_module(module);
        }
    };

    std::vector<std::future<void>> workers;
    for (std::size_t i = 1; i < threads; ++i) {
        workers.push_back(std::async(std::launch::async, work));
    }
    work();
    for (auto& worker : workers) {
        worker.get();
    }
    return objects;
}

} // namespace

void generate_code(const ir::Program& program, Executable& executable, bool optimise) {
    initialise_llvm();

    Generator generator{executable, optimise};
    std::vector<std::string> task_names;
    task_names.reserve(program.tasks.size());
    for (const ir::Routine* task : program.tasks) {
        task_names.push_back(generator.add_task(*task));
    }
    executable.code =
        std::make_unique<LinkedCode>(compile_side_by_side(generator.modules()), task_names);
}

} // namespace takt::codegen
