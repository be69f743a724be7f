// Turns the routines that the tasks reach into LLVM functions, and decides which module each goes
// to.
#pragma once

#include "codegen/module.hpp"
#include "codegen/pieces.hpp"

namespace takt::codegen {

class Generator {
public:
    /// Adds to `executable.sites`.
    Generator(Executable& executable, bool optimise)
        : executable_{executable}, optimise_{optimise} {}

    /// Generates the routine and all that it calls. Returns the name of its function.
    std::string add_task(const ir::Routine& task);

    std::deque<Module>& modules() { return modules_; }

    // The rest is for the functions under construction.

    /// The routine is generated later, if it is new. Its first call decides which inputs it is
    /// passed: those that `inputs` set.
    const Signature& signature_of(const ir::Routine& routine,
                                  std::span<const ir::Statement> inputs = {});

    Signature add_piece(const ir::Routine& routine, const Cutter& cutter, const Piece& piece);

    std::int64_t site(Position at, Bounds bounds = {});

    Weights& weights() { return weights_; }
    bool optimises() const { return optimise_; }
    std::size_t memory_size() const { return executable_.initial_memory.size(); }

private:
    using SiteKey =
        std::tuple<const Source*, std::uint32_t, std::uint32_t, std::int64_t, std::int64_t>;

    void generate(const ir::Routine& routine);
    Module& module_for(Effort effort, std::uint64_t size);

    Executable& executable_;
    bool optimise_;
    Weights weights_;

    std::deque<Module> modules_;
    std::map<Effort, Module*> open_modules_;

    std::unordered_map<const ir::Routine*, Signature> signatures_;
    std::deque<const ir::Routine*> waiting_;
    std::size_t pieces_ = 0;
    std::map<SiteKey, std::int64_t> sites_;
};

} // namespace takt::codegen
