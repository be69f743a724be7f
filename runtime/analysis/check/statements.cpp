#include "analysis/check/statements.hpp"

#include "analysis/check/calls.hpp"
#include "analysis/check/expressions.hpp"
#include "analysis/check/implicit_conversions.hpp"
#include "analysis/check/inference.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/stores.hpp"
#include "analysis/ir/long_choices.hpp"
#include "analysis/ir/walk.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

/// The labels of one CASE so far, as highest value by lowest.
using CaseLabels = std::map<ir::WideInteger, ir::WideInteger>;

class BodyChecker {
public:
    explicit BodyChecker(Scope& scope) : scope_{scope} {}

    ir::Statements check(std::span<const syntax::Statement> statements) {
        ir::Statements checked;
        for (const auto& statement : statements) {
            Steps steps{scope_.catalog, statement.at};
            std::visit([&](const auto& node) { add(steps, statement.at, node); }, statement.node);
            std::ranges::move(steps.take(), std::back_inserter(checked));
        }
        return checked;
    }

    void report_missing_labels() {
        for (const auto& [key, label] : labels_) {
            if (!label.defined) {
                scope_.diagnostics.error(label.at,
                                         fmt::format("there is no label '{}'", label.name));
            }
        }
    }

private:
    struct KnownLabel {
        std::string name;
        Position at;
        std::size_t number = 0;
        bool defined = false;
    };

    void add(Steps& steps, Position /*at*/, const syntax::Assignment& assignment) {
        if (Variable* untyped = untyped_variable(scope_, *assignment.target)) {
            const auto value = check_expression(scope_, *assignment.value);
            adopt_type(scope_.catalog, *untyped, value);
            store(scope_, steps, check_location(scope_, *assignment.target), value);
            return;
        }

        const auto target = check_location(scope_, *assignment.target);
        store(scope_, steps, target,
              check_expression(scope_, *assignment.value, target.place.type));
    }

    void add(Steps& steps, Position at, const syntax::Call& call) {
        check_call_statement(scope_, steps, at, call);
    }

    void add(Steps& steps, Position at, const syntax::If& statement) {
        ir::If node;
        for (const auto& branch : statement.branches) {
            auto condition = check_condition(scope_, *branch.condition);
            node.branches.push_back({std::move(condition), check(branch.body)});
        }
        node.otherwise = check(statement.otherwise);
        ir::nest_long_choice(at, node);
        steps.add(std::move(node));
    }

    void add(Steps& steps, Position at, const syntax::Case& statement) {
        auto selector = check_expression(scope_, *statement.selector);
        if (selector && !selector.type->is_integer() &&
            selector.type->kind != TypeKind::enumeration) {
            scope_.diagnostics.error(selector.at,
                                     fmt::format("CASE cannot select by {}", selector.type->name),
                                     "it takes an integer or an enumeration; use IF");
            selector = {};
        }

        ir::Switch node{selector ? wrapped(selector) : nullptr};
        CaseLabels taken;
        for (const auto& branch : statement.branches) {
            auto& checked = node.branches.emplace_back();
            for (const auto& label : branch.labels) {
                if (const auto bounds =
                        selector ? check_label(label, *selector.type, taken) : std::nullopt) {
                    checked.labels.push_back(*bounds);
                }
            }
            checked.body = check(branch.body);
        }
        node.otherwise = check(statement.otherwise);
        if (selector && ir::is_harmless(node.selector)) {
            ir::nest_long_choice(at, node);
        }
        steps.add(std::move(node));
    }

    void add(Steps& steps, Position /*at*/, const syntax::For& statement) {
        auto counter = check_location(scope_, *statement.counter);
        if (counter && !counter.place.type->is_integer()) {
            scope_.diagnostics.error(
                counter.at, fmt::format("FOR cannot count with {}", counter.place.type->name),
                "the counter must be an integer");
            counter = {};
        }
        check_writable(scope_, counter);

        const Type* declared = counter ? counter.place.type : &types::lint;
        const Type& type = declared->subrange ? *declared->element : *declared;
        auto from = coerce(scope_, check_expression(scope_, *statement.from, &type), type);

        ir::For node{steps.once(counter.place), std::move(from), check_end(*statement.to, type),
                     check_step(statement.step, type)};
        node.counter.type = &type;
        node.body = check_loop_body(statement.body);
        steps.add(std::move(node));
    }

    void add(Steps& steps, Position /*at*/, const syntax::While& statement) {
        steps.add(ir::Loop{check_condition(scope_, *statement.condition),
                           check_loop_body(statement.body)});
    }

    void add(Steps& steps, Position /*at*/, const syntax::Repeat& statement) {
        steps.add(ir::Loop{nullptr, check_loop_body(statement.body),
                           check_condition(scope_, *statement.until)});
    }

    void add(Steps& steps, Position at, const syntax::Exit& /*statement*/) {
        require_loop(at, "EXIT");
        steps.add(ir::Exit{});
    }

    void add(Steps& steps, Position at, const syntax::Continue& /*statement*/) {
        require_loop(at, "CONTINUE");
        steps.add(ir::Continue{});
    }

    static void add(Steps& steps, Position /*at*/, const syntax::Return& /*statement*/) {
        steps.add(ir::Return{});
    }

    void add(Steps& steps, Position at, const syntax::Label& statement) {
        auto& label = known_label(at, statement.name);
        if (label.defined) {
            report_duplicate(scope_.diagnostics, statement.name, at, label.at);
        } else if (loops_ > 0) {
            scope_.diagnostics.error(at, "a label cannot stand inside a loop");
        }
        label.at = at;
        label.defined = true;
        steps.add(ir::Label{label.number});
    }

    void add(Steps& steps, Position at, const syntax::Jump& statement) {
        steps.add(ir::Jump{known_label(at, statement.label).number});
    }

    std::optional<ir::WideInteger> check_label_value(const syntax::Expression& label,
                                                     const Type& type) {
        const auto code = coerce(scope_, check_expression(scope_, label, &type), type);
        return code && require_constant(scope_, label.at, *code) ? ir::integer_value(*code)
                                                                 : std::nullopt;
    }

    std::optional<Bounds> check_label(const syntax::Range& label, const Type& type,
                                      CaseLabels& taken) {
        const auto low = check_label_value(*label.low, type);
        const auto high = label.high ? check_label_value(*label.high, type) : low;
        if (!low || !high) {
            return std::nullopt;
        }
        if (*low > *high) {
            scope_.diagnostics.error(label.low->at, "this range is empty",
                                     "the lower bound comes first");
            return std::nullopt;
        }

        const auto above = taken.upper_bound(*high);
        if (above != taken.begin() && std::prev(above)->second >= *low) {
            // A label that is wholly hidden does no harm, and other compilers let it pass.
            const auto [first, last] = *std::prev(above);
            const auto message =
                fmt::format("this CASE already has a branch for {}", std::max(*low, first));
            if (first <= *low && last >= *high) {
                scope_.diagnostics.warning(label.low->at, message, "the first one is taken");
            } else {
                scope_.diagnostics.error(label.low->at, message);
            }
            return std::nullopt;
        }
        taken.emplace(*low, *high);
        return Bounds{static_cast<std::int64_t>(*low), static_cast<std::int64_t>(*high)};
    }

    /// The end is only compared, so it does not wrap: `0 TO n - 1` is empty for a UINT of 0.
    ir::ExpressionPtr check_end(const syntax::Expression& expression, const Type& counter) {
        const auto end = check_expression(scope_, expression, &counter);
        auto code = coerce(scope_, end, counter);
        return code && !end.loose && end.type->is_integer() ? end.code : code;
    }

    ir::ExpressionPtr check_step(const syntax::ExpressionPtr& expression, const Type& counter) {
        if (!expression) {
            return ir::integer(types::lint, 1);
        }

        const auto step = check_expression(scope_, *expression);
        auto code = step && step.type->is_integer() ? ir::convert(step.code, types::lint)
                                                    : coerce(scope_, step, types::lint);

        // A step that is much wider than its counter could overflow the count.
        if (code && counter.size < types::lint.size && step.code->type->size == types::lint.size) {
            code = ir::convert(ir::convert(code, types::dint), types::lint);
        }
        if (code && ir::integer_value(*code) == 0) {
            scope_.diagnostics.error(step.at, "with a step of 0 this loop would never end");
        }
        return code;
    }

    ir::Statements check_loop_body(const syntax::Statements& body) {
        ++loops_;
        auto checked = check(body);
        --loops_;
        return checked;
    }

    void require_loop(Position at, std::string_view keyword) {
        if (loops_ == 0) {
            scope_.diagnostics.error(at, fmt::format("{} is not inside a loop", keyword),
                                     "RETURN leaves the POU");
        }
    }

    KnownLabel& known_label(Position at, const std::string& name) {
        return labels_.try_emplace(fold(name), name, at, scope_.catalog.labels++).first->second;
    }

    Scope& scope_;
    unsigned loops_ = 0;
    std::map<std::string, KnownLabel> labels_;
};

} // namespace

ir::Statements check_body(Scope& scope, std::span<const syntax::Statement> statements) {
    BodyChecker checker{scope};
    auto checked = checker.check(statements);
    checker.report_missing_labels();
    return checked;
}

} // namespace takt::check
