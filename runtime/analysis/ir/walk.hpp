// Visits an IR node and everything in it, parents before their children.
#pragma once

#include "analysis/ir/tree.hpp"

namespace takt::ir {

class Walker {
public:
    virtual ~Walker() = default;

    void walk(const Statements& statements);
    void walk(const Statement& statement);
    void walk(const ExpressionPtr& expression);
    void walk(const Place& place);

protected:
    /// Returns whether the contents of the statement should be visited too.
    virtual bool visit_statement(const Statement& /*statement*/) { return true; }

    /// Called after the contents of a statement, if they were visited.
    virtual void leave_statement(const Statement& /*statement*/) {}

    virtual void visit_expression(const Expression& /*expression*/) {}
    virtual void visit_place(const Place& /*place*/) {}
};

} // namespace takt::ir
