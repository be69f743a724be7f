#include "analysis/check/inference.hpp"

#include "analysis/check/statements.hpp"

namespace takt::check {
namespace {

class AssignmentFinder {
public:
    explicit AssignmentFinder(Unit& unit) : unit_{unit} {}

    void search(const syntax::Statements& statements) {
        for (const auto& statement : statements) {
            std::visit([&](const auto& node) { search(statement, node); }, statement.node);
        }
    }

private:
    void search(const syntax::Statement& statement, const syntax::Assignment& assignment) {
        note(statement, *assignment.target);
        if (const auto* call = std::get_if<syntax::Call>(&assignment.value->node)) {
            search(statement, *call);
        }
    }

    void search(const syntax::Statement& statement, const syntax::Call& call) {
        for (const auto& argument : call.arguments) {
            if (argument.flow == syntax::Argument::Flow::out) {
                note(statement, *argument.value);
            }
        }
    }

    template <class Node>
    void search(const syntax::Statement& /*statement*/, const Node& node) {
        if constexpr (requires { node.branches; }) {
            for (const auto& branch : node.branches) {
                search(branch.body);
            }
            search(node.otherwise);
        } else if constexpr (requires { node.body; }) {
            search(node.body);
        }
    }

    void note(const syntax::Statement& statement, const syntax::Expression& target) {
        if (const auto* name = std::get_if<syntax::Name>(&target.node)) {
            unit_.first_assignments.try_emplace(unit_.find(name->text), &statement);
        }
    }

    Unit& unit_;
};

} // namespace

Variable* untyped_variable(const Scope& scope, const syntax::Expression& expression) {
    const auto* name = std::get_if<syntax::Name>(&expression.node);
    Variable* variable = name && scope.unit ? scope.unit->find(name->text) : nullptr;
    const bool is_untyped =
        variable && variable->is_inferred() && variable->inference != Progress::done;
    return is_untyped ? variable : nullptr;
}

void adopt_type(Catalog& catalog, Variable& variable, const Value& value) {
    if (variable.inference == Progress::done) {
        return;
    }

    variable.inference = Progress::done;
    variable.loose = value.loose;
    variable.field->type = value.type;

    // Its place in the instance has room for a scalar only.
    if (value && !value.type->is_scalar()) {
        variable.field->storage = Field::Storage::stack;
        catalog.count_temporary(value.at, *value.type);
    }
}

void infer_ahead(Scope& scope, Variable& variable, Position used_at) {
    if (variable.inference != Progress::waiting) {
        return;
    }

    Unit& unit = *variable.unit;
    if (unit.first_assignments.empty()) {
        AssignmentFinder finder{unit};
        finder.search(unit.pou->body);
        for (const auto& action : unit.pou->actions) {
            finder.search(action.body);
        }
    }

    variable.inference = Progress::under_way;
    const auto assignment = unit.first_assignments.find(&variable);
    const Descent descent{scope.catalog, used_at};
    if (assignment != unit.first_assignments.end() && !descent.too_deep()) {
        check_body(scope, std::span{assignment->second, 1});
    }
    adopt_type(scope.catalog, variable, blank_value(used_at));
}

} // namespace takt::check
