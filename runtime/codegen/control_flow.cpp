#include "codegen/control_flow.hpp"

#include "analysis/helpers/run.hpp"
#include "analysis/ir/build.hpp"
#include "codegen/passed_inputs.hpp"
#include "codegen/predication.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace takt::codegen {

ControlFlow::ControlFlow(Function& function, const Cutter* cutter)
    : function_{function},
      cutter_{cutter},
      values_{function, [this](const ir::Statements& statements) { emit_in_place(statements); }} {}

void ControlFlow::emit_routine_body() {
    emit_block(function_.routine.body);
    emit_return(false);
}

void ControlFlow::emit_piece_body(const Piece& piece) {
    emit_in_place(piece.statements);
    emit_return(false);
}

void ControlFlow::emit_block(std::span<const ir::Statement> statements) {
    if (!cutter_ || !loops_.empty() ||
        function_.generator.weights().of(statements).size <= Cutter::piece_size) {
        emit_in_place(statements);
        return;
    }

    for (const auto& piece : cutter_->cut(statements)) {
        if (piece.stands_alone) {
            emit_call_of(piece);
        } else {
            emit_in_place(piece.statements);
        }
    }
}

void ControlFlow::emit_in_place(std::span<const ir::Statement> statements) {
    const auto emit_each = [this](std::span<const ir::Statement> run) {
        for (const auto& statement : run) {
            std::visit([&](const auto& node) { emit(statement, node); }, statement.node);
        }
    };

    std::size_t done = 0;
    for (std::size_t i = 0; i < statements.size() && function_.generator.optimises(); ++i) {
        const auto* call = std::get_if<ir::Invoke>(&statements[i].node);
        if (call && call->routine) {
            const auto before = statements.subspan(done, i - done);
            const auto inputs = passable_inputs(before, *call);
            emit_each(before.first(before.size() - inputs.size()));
            emit_call(*call, inputs);
            done = i + 1;
        }
    }
    emit_each(statements.subspan(done));
}

void ControlFlow::emit_call_of(const Piece& piece) {
    const auto callee = function_.generator.add_piece(function_.routine, *cutter_, piece);
    LLVMValueRef returned = function_.call(callee, function_.instance());
    if (piece.weight.has_return) {
        LLVMBasicBlockRef onward = function_.rarely(returned);
        emit_return(true);
        function_.continue_at(onward);
    }
}

void ControlFlow::emit_call(const ir::Invoke& call, std::span<const ir::Statement> inputs) {
    const Signature& callee = function_.generator.signature_of(*call.routine, inputs);
    const auto& pins = callee.inputs;

    std::vector<LLVMValueRef> passed(pins.size());
    for (const auto& input : inputs) {
        const auto& assign = std::get<ir::Assign>(input.node);
        if (const auto pin = std::ranges::find(pins, &pin_set_by(input)); pin != pins.end()) {
            passed.begin()[pin - pins.begin()] = values_.value(assign.value);
        } else {
            emit(input, assign);
        }
    }

    // A pin that this call does not set is passed the value that it has.
    LLVMValueRef instance = values_.address(call.instance);
    for (std::size_t i = 0; i < pins.size(); ++i) {
        if (!passed[i]) {
            passed[i] =
                function_.load(function_.offset(instance, pins[i]->offset), own_pin(*pins[i]));
        }
    }
    function_.call(callee, instance, std::move(passed));
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Assign& node) {
    LLVMValueRef value = values_.value(node.value);
    LLVMValueRef target = values_.address(node.target);
    if (node.target.type->is_scalar()) {
        function_.store(target, node.target, value);
    } else {
        LLVMBuildMemMove(function_.builder(), target, 1, value, 1,
                         function_.module.constant(64, node.target.type->size));
    }
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Initialise& node) {
    Module& module = function_.module;
    const auto& image = *node.image;
    LLVMValueRef target = values_.address(node.target);
    LLVMValueRef size = module.constant(64, std::ssize(image));
    if (std::ranges::count(image, std::byte{}) == std::ssize(image)) {
        LLVMBuildMemSet(function_.builder(), target, module.constant(8, 0), size, 1);
    } else {
        LLVMBuildMemCpy(function_.builder(), target, 1, module.add_constant(image), 1, size);
    }
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Bind& node) {
    LLVMBuilderRef builder = function_.builder();
    Module& module = function_.module;
    LLVMValueRef argument = values_.address(node.argument);
    LLVMValueRef pin = values_.address(node.pin);
    if (!node.shape) {
        LLVMSetAlignment(LLVMBuildStore(builder, argument, pin), alignof(void*));
        return;
    }

    // An in-out may lead to a function's frame, which is not in memory. That counts as unwired.
    LLVMValueRef offset =
        LLVMBuildPtrDiff2(builder, module.integer(8), argument, function_.address_in_memory(0), "");
    LLVMValueRef size =
        module.constant(64, static_cast<std::int64_t>(function_.generator.memory_size()));
    LLVMValueRef in_memory = LLVMBuildICmp(builder, LLVMIntULT, offset, size, "");

    static_assert(offsetof(DataReference, offset) == 0);
    const auto words = std::bit_cast<std::array<std::int32_t, 3>>(*node.shape);
    for (std::size_t i = 0; i < words.size(); ++i) {
        LLVMValueRef word = i == 0 ? LLVMBuildTrunc(builder, offset, module.integer(32), "")
                                   : module.constant(32, words[i]);
        LLVMBuildStore(builder,
                       LLVMBuildSelect(builder, in_memory, word, module.constant(32, 0), ""),
                       function_.offset(pin, static_cast<std::int64_t>(i * sizeof words[i])));
    }
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Invoke& node) {
    if (node.routine) {
        emit_call(node, {});
    } else {
        function_.call(ir::address_of(support::call_native), function_.module.type_of(nullptr),
                       {function_.run(), values_.address(node.instance)});
    }
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Evaluate& node) {
    values_.value(node.expression);
}

void ControlFlow::emit(const ir::Statement& statement, const ir::CountDivisionByZero& /*node*/) {
    function_.count_division_by_zero(statement.at);
}

void ControlFlow::emit(const ir::Statement& statement, const ir::If& node) {
    // LLVM's time grows with the square of a block's length, so now and then a branch must end it.
    constexpr unsigned most_predicated_in_a_row = 8;
    if (function_.generator.optimises() && predicated_in_a_row_ < most_predicated_in_a_row &&
        suits_predication(statement, function_.generator.weights(), values_.proven,
                          !loops_.empty())) {
        emit_predicated(function_, values_, node);
        ++predicated_in_a_row_;
        return;
    }
    predicated_in_a_row_ = 0;

    LLVMBasicBlockRef after = function_.new_block();
    for (const auto& branch : node.branches) {
        LLVMValueRef holds = values_.condition(branch.condition);
        LLVMBasicBlockRef then = function_.new_block();
        LLVMBasicBlockRef otherwise = function_.new_block();
        LLVMBuildCondBr(function_.builder(), holds, then, otherwise);

        function_.continue_at(then);
        emit_block(branch.body);
        LLVMBuildBr(function_.builder(), after);
        function_.continue_at(otherwise);
    }
    emit_block(node.otherwise);
    function_.fall_into(after);
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Switch& node) {
    constexpr std::uint64_t widest_listed_range = 16;
    LLVMBuilderRef builder = function_.builder();
    const auto constant = [&](std::uint64_t bits) {
        return function_.module.constant(node.selector->type->bits(),
                                         static_cast<std::int64_t>(bits));
    };

    LLVMValueRef selector = values_.value(node.selector);
    LLVMBasicBlockRef unmatched = function_.new_block();
    LLVMBasicBlockRef after = function_.new_block();
    LLVMValueRef table = LLVMBuildSwitch(builder, selector, unmatched, 0);

    for (const auto& branch : node.branches) {
        LLVMBasicBlockRef body = function_.new_block();
        for (const auto& label : branch.labels) {
            const auto low = static_cast<std::uint64_t>(label.low);
            const auto last = label.count() - 1;
            if (last < widest_listed_range) {
                for (std::uint64_t i = 0; i <= last; ++i) {
                    LLVMAddCase(table, constant(low + i), body);
                }
            } else {
                function_.continue_at(std::exchange(unmatched, function_.new_block()));
                LLVMValueRef from_low = LLVMBuildSub(builder, selector, constant(low), "");
                LLVMBuildCondBr(builder,
                                LLVMBuildICmp(builder, LLVMIntULE, from_low, constant(last), ""),
                                body, unmatched);
            }
        }

        function_.continue_at(body);
        emit_block(branch.body);
        LLVMBuildBr(builder, after);
    }

    function_.continue_at(unmatched);
    emit_block(node.otherwise);
    function_.fall_into(after);
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Return& /*node*/) {
    emit_return(true);
    function_.continue_at(function_.new_block());
}

void ControlFlow::emit(const ir::Statement& /*statement*/, const ir::Label& node) {
    labels_passed_.insert(node.number);
    function_.fall_into(block_of_label(node.number));
}

void ControlFlow::emit(const ir::Statement& statement, const ir::Jump& node) {
    // A jump back makes a loop, which may be as long as the routine.
    if (labels_passed_.contains(node.label)) {
        function_.poll_watchdog(statement.at,
                                function_.generator.weights().of(function_.routine).work);
    }
    leave_for(block_of_label(node.label));
}

void ControlFlow::emit_return(bool early) {
    if (function_.returns_flag) {
        LLVMBuildRet(function_.builder(), function_.module.constant(1, early ? -1 : 0));
    } else {
        LLVMBuildRetVoid(function_.builder());
    }
}

/// Whatever follows is unreachable, but still needs a block to go into.
void ControlFlow::leave_for(LLVMBasicBlockRef block) {
    LLVMBuildBr(function_.builder(), block);
    function_.continue_at(function_.new_block());
}

LLVMBasicBlockRef ControlFlow::block_of_label(std::size_t number) {
    LLVMBasicBlockRef& block = labels_[number];
    if (!block) {
        block = function_.new_block();
    }
    return block;
}

} // namespace takt::codegen
