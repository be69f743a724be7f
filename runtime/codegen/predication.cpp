#include "codegen/predication.hpp"

#include "analysis/ir/walk.hpp"
#include "codegen/arithmetic.hpp"

#include <algorithm>

namespace takt::codegen {
namespace {

// In Weight::size. Outside a loop a branch is usually predicted, so only the shortest IFs gain.
constexpr std::uint64_t largest_in_loop = 40;
constexpr std::uint64_t largest_elsewhere = 12;

bool can_always_run(const ir::Statement& statement, const ir::ProvenSubscripts& proven) {
    if (const auto* assign = std::get_if<ir::Assign>(&statement.node)) {
        return assign->target.type->is_scalar() && ir::is_harmless(assign->target, proven) &&
               ir::is_harmless(assign->value, proven);
    }

    const auto all_can = [&](const ir::Statements& statements) {
        return std::ranges::all_of(statements,
                                   [&](const auto& each) { return can_always_run(each, proven); });
    };
    const auto suits = [&](const ir::If::Branch& branch) {
        return ir::is_harmless(branch.condition, proven) && all_can(branch.body);
    };
    const auto* node = std::get_if<ir::If>(&statement.node);
    return node && std::ranges::all_of(node->branches, suits) && all_can(node->otherwise);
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

bool suits_predication(const ir::Statement& statement, Weights& weights,
                       const ir::ProvenSubscripts& proven, bool in_loop) {
    return can_always_run(statement, proven) &&
           weights.of(statement).size <= (in_loop ? largest_in_loop : largest_elsewhere);
}

void emit_predicated(Function& function, Values& values, const ir::If& node) {
    Predicator{function, values}.emit(node, nullptr);
}

} // namespace takt::codegen
