// The code for the statements of one function. Loops are in loops.cpp.
#pragma once

#include "codegen/index_ranges.hpp"
#include "codegen/values.hpp"

namespace takt::codegen {

class ControlFlow {
public:
    /// With a `cutter`, long lists of statements become functions of their own.
    ControlFlow(Function& function, const Cutter* cutter);

    void emit_routine_body();
    void emit_piece_body(const Piece& piece);

private:
    struct LoopExits {
        LLVMBasicBlockRef next_pass;
        LLVMBasicBlockRef after;
    };

    /// A FOR loop's start, end and step, all in an integer type wide enough not to overflow.
    struct Counting {
        LLVMValueRef counter = nullptr; ///< Its address.
        LLVMValueRef from = nullptr;
        LLVMValueRef to = nullptr;
        LLVMValueRef step = nullptr;
    };

    void emit_block(std::span<const ir::Statement> statements);
    void emit_in_place(std::span<const ir::Statement> statements);
    void emit_call_of(const Piece& piece);
    void emit_call(const ir::Invoke& call, std::span<const ir::Statement> inputs);

    void emit(const ir::Statement& statement, const ir::Assign& node);
    void emit(const ir::Statement& statement, const ir::Initialise& node);
    void emit(const ir::Statement& statement, const ir::Bind& node);
    void emit(const ir::Statement& statement, const ir::Invoke& node);
    void emit(const ir::Statement& statement, const ir::Evaluate& node);
    void emit(const ir::Statement& statement, const ir::CountDivisionByZero& node);
    void emit(const ir::Statement& statement, const ir::If& node);
    void emit(const ir::Statement& statement, const ir::Switch& node);
    void emit(const ir::Statement& statement, const ir::For& node);
    void emit(const ir::Statement& statement, const ir::Loop& node);
    void emit(const ir::Statement& statement, const ir::Exit& node);
    void emit(const ir::Statement& statement, const ir::Continue& node);
    void emit(const ir::Statement& statement, const ir::Return& node);
    void emit(const ir::Statement& statement, const ir::Label& node);
    void emit(const ir::Statement& statement, const ir::Jump& node);

    void emit_unchecked_passes(const ir::Statement& statement, const Counting& counting,
                               const ir::ProvenSubscripts& proven, bool polled,
                               LLVMBasicBlockRef after);
    void emit_passes(const ir::Statement& statement, const Counting& counting, bool polled,
                     LLVMBasicBlockRef after);
    void emit_both_copies(const ir::Statement& statement, const Counting& counting,
                          const SafeCounts& safe, LLVMBasicBlockRef after);
    void pay_for_quick_copy(const ir::Statement& statement, const Counting& counting);
    LLVMValueRef has_not_passed(const Counting& counting, LLVMValueRef count);
    void emit_loop_body(const ir::Statements& body, LoopExits exits);

    void emit_return(bool early);
    void leave_for(LLVMBasicBlockRef block);
    LLVMBasicBlockRef block_of_label(std::size_t number);

    Function& function_;
    const Cutter* cutter_;
    Values values_;

    unsigned predicated_in_a_row_ = 0;
    std::vector<LoopExits> loops_;
    std::map<std::size_t, LLVMBasicBlockRef> labels_;
    std::set<std::size_t> labels_passed_;
};

} // namespace takt::codegen
