#include "analysis/check/inference.hpp"

#include "analysis/check/declarations/depth_guard.hpp"
#include "analysis/check/statements.hpp"
#include "analysis/check/values/inferred_types.hpp"

namespace takt::check {
namespace {

class AssignmentFinder {
public:
    explicit AssignmentFinder(Pou& pou) : pou_{pou} {}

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
            pou_.first_assignments.try_emplace(pou_.find(name->text), &statement);
        }
    }

    Pou& pou_;
};

} // namespace

void infer_ahead(CheckContext& context, Variable& variable, Position used_at) {
    if (variable.inference != Resolution::pending) {
        return;
    }

    Pou& pou = *variable.pou;
    if (pou.first_assignments.empty()) {
        AssignmentFinder finder{pou};
        finder.search(pou.declared->body);
        for (const auto& action : pou.declared->actions) {
            finder.search(action.body);
        }
    }

    variable.inference = Resolution::in_progress;
    const auto assignment = pou.first_assignments.find(&variable);
    const DepthGuard guard{context.tables, used_at};
    if (assignment != pou.first_assignments.end() && !guard.too_deep()) {
        check_body(context, std::span{assignment->second, 1});
    }
    adopt_type(context.tables.memory, variable, omitted_value(used_at));
}

} // namespace takt::check
