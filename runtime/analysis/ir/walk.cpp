#include "analysis/ir/walk.hpp"

#include "analysis/ir/build.hpp"
#include "base/overloaded.hpp"

#include <algorithm>

namespace takt::ir {

void Walker::walk(const Statements& statements) {
    for (const auto& statement : statements) {
        walk(statement);
    }
}

void Walker::walk(const Statement& statement) {
    if (!visit_statement(statement)) {
        return;
    }

    const auto each = [this](const auto&... parts) { (walk(parts), ...); };
    std::visit(
        Overloaded{
            [&](const Assign& node) { each(node.value, node.target); },
            [&](const Initialise& node) { each(node.target); },
            [&](const Bind& node) { each(node.argument, node.pin); },
            [&](const Invoke& node) { each(node.instance); },
            [&](const Evaluate& node) { each(node.expression); },
            [&](const If& node) {
                for (const auto& branch : node.branches) {
                    each(branch.condition, branch.body);
                }
                each(node.otherwise);
            },
            [&](const Switch& node) {
                each(node.selector);
                for (const auto& branch : node.branches) {
                    each(branch.body);
                }
                each(node.otherwise);
            },
            [&](const For& node) { each(node.from, node.to, node.step, node.counter, node.body); },
            [&](const Loop& node) { each(node.enter_while, node.body, node.leave_when); },
            [](const auto& /*leaf*/) {},
        },
        statement.node);
}

void Walker::walk(const ExpressionPtr& expression) {
    if (!expression) {
        return;
    }
    visit_expression(*expression);

    const auto each = [this](const auto&... parts) { (walk(parts), ...); };
    std::visit(Overloaded{
                   [&](const Load& node) { each(node.place); },
                   [&](const Unary& node) { each(node.operand); },
                   [&](const Binary& node) { each(node.left, node.right); },
                   [&](const Convert& node) { each(node.operand); },
                   [&](const Select& node) { each(node.condition, node.if_true, node.if_false); },
                   [&](const SupportCall& node) {
                       for (const auto& argument : node.arguments) {
                           each(argument);
                       }
                   },
                   [&](const Sequence& node) { each(node.statements, node.value); },
                   [](const auto& /*leaf*/) {},
               },
               expression->node);
}

void Walker::walk(const Place& place) {
    visit_place(place);
    for (const auto& subscript : place.subscripts) {
        walk(subscript.index);
    }
}

bool is_harmless(const ExpressionPtr& expression, const ProvenSubscripts& proven) {
    const auto all = [&](const auto&... parts) { return (is_harmless(parts, proven) && ...); };
    return std::visit(
        Overloaded{
            [&](const Load& node) { return all(node.place); },
            [&](const Unary& node) { return all(node.operand); },
            [&](const Binary& node) {
                const bool divides = node.operation == BinaryOperation::divide ||
                                     node.operation == BinaryOperation::remainder;
                const bool may_trap = divides && node.right->type->kind != TypeKind::real &&
                                      !is_constant(*node.right);
                return !may_trap && all(node.left, node.right);
            },
            [&](const Convert& node) { return all(node.operand); },
            [&](const Select& node) { return all(node.condition, node.if_true, node.if_false); },
            [](const SupportCall&) { return false; },
            [](const Sequence&) { return false; },
            [](const auto& /*leaf*/) { return true; },
        },
        expression->node);
}

bool is_harmless(const Place& place, const ProvenSubscripts& proven) {
    return std::ranges::all_of(place.subscripts,
                               [&](const Subscript& each) { return proven.contains(&each); });
}

} // namespace takt::ir
