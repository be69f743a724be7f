#include "compile/codegen/predication.hpp"

#include "compile/codegen/arithmetic.hpp"
#include "compile/ir/walk.hpp"

#include <algorithm>

namespace takt::codegen {
namespace {

/// About the work that a mispredicted branch costs.
constexpr std::uint64_t largest_predicated = 40;

bool can_always_run(const ir::Statement& statement) {
    if (const auto* assign = std::get_if<ir::Assign>(&statement.node)) {
        return assign->target.type->is_scalar() && assign->target.subscripts.empty() &&
               ir::is_harmless(assign->value);
    }

    const auto* node = std::get_if<ir::If>(&statement.node);
    const auto suits = [](const ir::If::Branch& branch) {
        return ir::is_harmless(branch.condition) &&
               std::ranges::all_of(branch.body, can_always_run);
    };
    return node && std::ranges::all_of(node->branches, suits) &&
           std::ranges::all_of(node->otherwise, can_always_run);
}

class Predicator {
public:
    Predicator(Function& function, Values& values) : function_{function}, values_{values} {}

    /// `reached` is null for always.
    void emit(const ir::If& node, LLVMValueRef reached) {
        for (const auto& branch : node.branches) {
            LLVMValueRef holds = values_.condition(branch.condition);
            emit(branch.body, both(reached, holds));
            reached = both(reached, LLVMBuildNot(function_.builder(), holds, ""));
        }
        emit(node.otherwise, reached);
    }

private:
    void emit(const ir::Statements& statements, LLVMValueRef reached) {
        for (const auto& statement : statements) {
            if (const auto* nested = std::get_if<ir::If>(&statement.node)) {
                emit(*nested, reached);
                continue;
            }

            const auto& [target, expression] = std::get<ir::Assign>(statement.node);
            LLVMValueRef value = values_.value(expression);
            LLVMValueRef address = values_.address(target);
            if (reached) {
                value =
                    emit_choice(function_, reached, value, function_.load_as_is(address, target));
            }
            function_.store(address, target, value);
        }
    }

    LLVMValueRef both(LLVMValueRef reached, LLVMValueRef holds) {
        return reached ? LLVMBuildAnd(function_.builder(), reached, holds, "") : holds;
    }

    Function& function_;
    Values& values_;
};

} // namespace

bool suits_predication(const ir::Statement& statement, Weights& weights) {
    return can_always_run(statement) && weights.of(statement).size <= largest_predicated;
}

void emit_predicated(Function& function, Values& values, const ir::If& node) {
    Predicator{function, values}.emit(node, nullptr);
}

} // namespace takt::codegen
