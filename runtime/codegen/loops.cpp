#include "codegen/control_flow.hpp"

namespace takt::codegen {
namespace {

bool is_known_to_be_within(const ir::For& loop, const SafeCounts& safe) {
    const auto is_safe = [&](const ir::ExpressionPtr& end) {
        const auto count = ir::integer_value(*end);
        return count && *count >= safe.low && *count <= safe.high;
    };
    return is_safe(loop.from) && is_safe(loop.to);
}

/// A second copy has neither checks nor polls, so it must be small, and sure to end soon.
bool is_worth_a_quick_copy(const ir::For& loop, const Weight& pass, const SafeCounts& safe) {
    return !pass.has_loop && pass.size <= Cutter::piece_size && ir::is_constant(*loop.step) &&
           ir::WideInteger{safe.high} - safe.low < most_work_unpolled / pass.work;
}

} // namespace

// The count is held in a wider type than the counter's, so a loop up to its highest value ends.
void ControlFlow::emit(const ir::Statement& statement, const ir::For& node) {
    LLVMBuilderRef builder = function_.builder();
    const Module& module = function_.module;
    const Type& type = *node.counter.type;
    const unsigned width = type.bits() < 64 ? 64 : 128;
    const auto widened = [&](const ir::ExpressionPtr& expression) {
        return LLVMBuildIntCast2(builder, values_.value(expression), module.integer(width),
                                 expression->type->is_signed() ? 1 : 0, "");
    };

    const Counting counting{values_.address(node.counter), widened(node.from), widened(node.to),
                            widened(node.step)};
    function_.store(counting.counter, node.counter,
                    LLVMBuildTrunc(builder, counting.from, module.type_of(&type), ""));

    LLVMBasicBlockRef after = function_.new_block();
    LLVMBasicBlockRef entered = function_.new_block();
    LLVMBuildCondBr(builder, has_not_passed(counting, counting.from), entered, after);
    function_.continue_at(entered);

    auto& weights = function_.generator.weights();
    const auto pass = weights.of_pass(statement);
    const bool polled = weights.is_polled(statement);
    const bool can_prove =
        function_.generator.optimises() && !pass.has_call && has_steady_counter(node);
    const auto safe = can_prove ? find_safe_counts(node) : std::nullopt;

    if (safe && is_known_to_be_within(node, *safe)) {
        emit_unchecked_passes(statement, counting, safe->subscripts, polled, after);
    } else if (safe && is_worth_a_quick_copy(node, pass, *safe)) {
        emit_both_copies(statement, counting, *safe, after);
    } else {
        emit_passes(statement, counting, polled, after);
    }
    function_.continue_at(after);
}

void ControlFlow::emit_both_copies(const ir::Statement& statement, const Counting& counting,
                                   const SafeCounts& safe, LLVMBasicBlockRef after) {
    LLVMBuilderRef builder = function_.builder();
    const Module& module = function_.module;
    const unsigned width = LLVMGetIntTypeWidth(LLVMTypeOf(counting.from));
    const auto is_unsafe = [&](LLVMValueRef count) {
        LLVMValueRef is_low =
            LLVMBuildICmp(builder, LLVMIntSLT, count, module.constant(width, safe.low), "");
        LLVMValueRef is_high =
            LLVMBuildICmp(builder, LLVMIntSGT, count, module.constant(width, safe.high), "");
        return LLVMBuildOr(builder, is_low, is_high, "");
    };
    LLVMBasicBlockRef quick = function_.rarely(
        LLVMBuildOr(builder, is_unsafe(counting.from), is_unsafe(counting.to), ""));
    emit_passes(statement, counting, true, after);

    function_.continue_at(quick);
    pay_for_quick_copy(statement, counting);
    emit_unchecked_passes(statement, counting, safe.subscripts, false, after);
}

void ControlFlow::emit_unchecked_passes(const ir::Statement& statement, const Counting& counting,
                                        const ir::ProvenSubscripts& proven, bool polled,
                                        LLVMBasicBlockRef after) {
    const auto outer = values_.proven;
    values_.proven.insert(proven.begin(), proven.end());
    emit_passes(statement, counting, polled, after);
    values_.proven = outer;
}

void ControlFlow::pay_for_quick_copy(const ir::Statement& statement, const Counting& counting) {
    LLVMBuilderRef builder = function_.builder();
    const Module& module = function_.module;
    LLVMValueRef span = LLVMBuildTrunc(
        builder, LLVMBuildSub(builder, counting.to, counting.from, ""), module.integer(64), "");
    span =
        function_.call_intrinsic("llvm.abs", {module.integer(64)}, {span, module.constant(1, 0)});

    const auto pass =
        static_cast<std::int64_t>(function_.generator.weights().of_pass(statement).work);
    function_.poll_watchdog(statement.at,
                            LLVMBuildMul(builder, span, module.constant(64, pass), ""));
}

void ControlFlow::emit_passes(const ir::Statement& statement, const Counting& counting, bool polled,
                              LLVMBasicBlockRef after) {
    const auto& node = std::get<ir::For>(statement.node);
    LLVMBuilderRef builder = function_.builder();
    LLVMTypeRef wide = LLVMTypeOf(counting.from);
    const auto store_counter = [&](LLVMValueRef count) {
        function_.store(
            counting.counter, node.counter,
            LLVMBuildTrunc(builder, count, function_.module.type_of(node.counter.type), ""));
    };

    LLVMBasicBlockRef before = function_.current_block();
    LLVMBasicBlockRef pass = function_.new_block();
    LLVMBasicBlockRef next_pass = function_.new_block();
    function_.fall_into(pass);
    LLVMValueRef count = LLVMBuildPhi(builder, wide, "");
    store_counter(count);
    if (polled) {
        function_.poll_watchdog(statement.at,
                                function_.generator.weights().of_pass(statement).work);
    }
    emit_loop_body(node.body, {next_pass, after});

    // The standard forbids a body to set the counter, but programs do, to leave early.
    LLVMValueRef reached = count;
    if (!has_steady_counter(node)) {
        reached = LLVMBuildIntCast2(builder, function_.load(counting.counter, node.counter), wide,
                                    node.counter.type->is_signed() ? 1 : 0, "");
    }
    LLVMValueRef next = LLVMBuildNSWAdd(builder, reached, counting.step, "");

    LLVMBasicBlockRef finished = function_.new_block();
    LLVMValueRef counts[] = {counting.from, next};
    LLVMBasicBlockRef sources[] = {before, function_.current_block()};
    LLVMAddIncoming(count, counts, sources, 2);
    LLVMBuildCondBr(builder, has_not_passed(counting, next), pass, finished);

    function_.continue_at(finished);
    store_counter(next);
    LLVMBuildBr(builder, after);
}

LLVMValueRef ControlFlow::has_not_passed(const Counting& counting, LLVMValueRef count) {
    LLVMBuilderRef builder = function_.builder();
    const auto holds = [&](LLVMIntPredicate order) {
        return LLVMBuildICmp(builder, order, count, counting.to, "");
    };

    LLVMValueRef descends =
        LLVMBuildICmp(builder, LLVMIntSLT, counting.step, LLVMConstNull(LLVMTypeOf(count)), "");
    if (LLVMIsConstant(descends)) {
        return holds(LLVMIsNull(descends) ? LLVMIntSLE : LLVMIntSGE);
    }
    return LLVMBuildSelect(builder, descends, holds(LLVMIntSGE), holds(LLVMIntSLE), "");
}

void ControlFlow::emit(const ir::Statement& statement, const ir::Loop& node) {
    LLVMBasicBlockRef pass = function_.new_block();
    LLVMBasicBlockRef next_pass = function_.new_block();
    LLVMBasicBlockRef after = function_.new_block();

    function_.fall_into(pass);
    function_.poll_watchdog(statement.at, function_.generator.weights().of_pass(statement).work);
    if (node.enter_while) {
        LLVMValueRef holds = values_.condition(node.enter_while);
        LLVMBasicBlockRef body = function_.new_block();
        LLVMBuildCondBr(function_.builder(), holds, body, after);
        function_.continue_at(body);
    }

    emit_loop_body(node.body, {next_pass, after});
    if (node.leave_when) {
        LLVMBuildCondBr(function_.builder(), values_.condition(node.leave_when), after, pass);
    } else {
        LLVMBuildBr(function_.builder(), pass);
    }
    function_.continue_at(after);
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Exit& /*node*/) {
    leave_for(loops_.back().after);
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Continue& /*node*/) {
    leave_for(loops_.back().next_pass);
}

void ControlFlow::emit_loop_body(const ir::Statements& body, LoopExits exits) {
    predicated_in_a_row_ = 0;
    loops_.push_back(exits);
    emit_block(body);
    loops_.pop_back();
    function_.fall_into(exits.next_pass);
}

} // namespace takt::codegen
