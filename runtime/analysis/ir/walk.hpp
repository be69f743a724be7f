// Visits everything below an IR node, parents first.
#pragma once

#include "analysis/ir/tree.hpp"

#include <set>

namespace takt::ir {

class Walker {
public:
    virtual ~Walker() = default;

    void walk(const Statements& statements);
    void walk(const Statement& statement);
    void walk(const ExpressionPtr& expression);
    void walk(const Place& place);

protected:
    /// Returns whether to go on to what the statement contains.
    virtual bool visit_statement(const Statement& /*statement*/) { return true; }
    virtual void visit_expression(const Expression& /*expression*/) {}
    virtual void visit_place(const Place& /*place*/) {}
};

/// Indexes that are known to be in bounds.
using ProvenSubscripts = std::set<const Subscript*>;

/// It changes nothing and cannot fault, so it may be evaluated early, or when it is not needed.
bool is_harmless(const ExpressionPtr& expression, const ProvenSubscripts& proven = {});
bool is_harmless(const Place& place, const ProvenSubscripts& proven);

} // namespace takt::ir
