// Collects the statements that an expression or a call needs before it has a value.
#pragma once

#include "analysis/check/scope.hpp"

#include <utility>

namespace takt::check {

class Steps {
public:
    Steps(Catalog& catalog, Position at) : catalog_{catalog}, at_{at} {}

    template <class Node>
    void add(Node node) {
        statements_.push_back({at_, std::move(node)});
    }

    void append(ir::Statements statements);

    /// `value` has the type of `target`, or is a text of any length.
    void assign(ir::Place target, ir::ExpressionPtr value);

    void add_if(ir::ExpressionPtr condition, ir::Statements then, ir::Statements otherwise = {});

    /// A new variable that lives only within the running call.
    ir::Place wire(const Type& type);

    /// Makes an expression fit to be used several times, while it is evaluated once.
    ir::ExpressionPtr once(ir::ExpressionPtr expression);

    /// The same for the indexes of a place.
    ir::Place once(ir::Place place);

    ir::Statements take() { return std::exchange(statements_, {}); }

    /// The steps, and then `value`.
    ir::ExpressionPtr then(ir::ExpressionPtr value) {
        return ir::sequence(take(), std::move(value));
    }

private:
    Catalog& catalog_;
    Position at_;
    ir::Statements statements_;
};

} // namespace takt::check
