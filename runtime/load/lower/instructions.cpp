#include "load/lower/instructions.hpp"

#include "base/names.hpp"
#include "load/build.hpp"

#include <map>
#include <ranges>

namespace takt::lower {
namespace {

using syntax::ExpressionPtr;

class InstructionLowering {
public:
    InstructionLowering(const std::vector<Instruction>& instructions, bool wants_result,
                        syntax::Pou& pou, Diagnostics& diagnostics)
        : instructions_{instructions},
          wants_result_{wants_result},
          pou_{pou},
          diagnostics_{diagnostics} {}

    Condition run() && {
        find_live_labels();
        for (const auto& instruction : instructions_) {
            at_ = instruction.at;
            lower(instruction);
        }

        for (const auto& bracket : brackets_) {
            diagnostics_.error(bracket.opener->at, "this '(' is never closed",
                               "add ')' on a line of its own");
        }
        auto value = wants_result_ ? result() : nullptr;
        return {std::move(statements_), std::move(value)};
    }

private:
    using Kind = Instruction::Kind;

    struct Bracket {
        const Instruction* opener = nullptr;
        ExpressionPtr left;
    };

    /// Carries the current result to a label.
    struct LabelResult {
        ExpressionPtr wire;
        std::optional<std::size_t> first_store; ///< An index into `statements_`.
        bool has_type = false;
    };

    /// Gives a wire to each label after which the current result is read before it is loaded. Other
    /// labels need no wire, so the paths that meet at them may have results of different types.
    void find_live_labels() {
        // A backward jump needs what the first pass found about its label.
        for (int pass = 0; pass < 2; ++pass) {
            bool is_live = wants_result_;
            for (const auto& next : std::views::reverse(instructions_)) {
                const auto key = fold(next.name);
                if (next.kind == Kind::label && is_live && !label_results_.contains(key)) {
                    label_results_[key].wire = build::add_wire(pou_, next.at);
                } else if (next.kind == Kind::jump && !next.conditional) {
                    is_live = label_results_.contains(key);
                } else if (next.kind == Kind::load ||
                           (next.kind == Kind::return_from_body && !next.conditional)) {
                    is_live = false;
                } else if (next.kind != Kind::label) {
                    is_live = is_live || next.kind != Kind::call || next.conditional;
                }
            }
        }
    }

    void set_result(ExpressionPtr value, bool is_materialized = false) {
        result_ = std::move(value);
        is_materialized_ =
            is_materialized || !result_ || std::holds_alternative<syntax::Literal>(result_->node);
        height_ = 0;
    }

    ExpressionPtr result() {
        if (!result_) {
            diagnostics_.error(at_, "there is no current result here", "load one first with LD");
            set_result(build::invalid(at_), true);
        }
        return result_;
    }

    /// Stores the current result in a wire now, before a statement can change its operands.
    void materialize() {
        if (!is_materialized_) {
            const auto wire = build::add_wire(pou_, at_);
            statements_.push_back(build::assign(wire, result_));
            set_result(wire, true);
        }
    }

    ExpressionPtr materialized_result(bool negated = false) {
        materialize();
        return negated ? build::inverse(result()) : result();
    }

    template <class Node>
    void extend_result(Node node) {
        constexpr std::size_t max_height = 32;
        result_ = make_expression(at_, std::move(node));
        is_materialized_ = false;
        if (++height_ > max_height) {
            materialize();
        }
    }

    static ExpressionPtr with_modifier(const Instruction& instruction, const ExpressionPtr& value) {
        return instruction.negated ? build::inverse(value) : value;
    }

    void lower(const Instruction& instruction) {
        const auto operand = instruction.operands.empty() ? nullptr : instruction.operands.front();
        switch (instruction.kind) {
        case Kind::load:
            set_result(with_modifier(instruction, operand));
            if (std::holds_alternative<syntax::Call>(operand->node)) {
                materialize();
            }
            break;
        case Kind::store:
            statements_.push_back(build::assign(operand, materialized_result(instruction.negated)));
            break;
        case Kind::set:
        case Kind::reset: {
            const auto level = build::boolean(at_, instruction.kind == Kind::set);
            statements_.push_back(
                build::when(materialized_result(), {build::assign(operand, level)}));
            break;
        }
        case Kind::invert:
            extend_result(syntax::Unary{syntax::UnaryOperator::logical_not, result()});
            break;
        case Kind::operate:
            extend_result(
                syntax::Binary{instruction.op, result(), with_modifier(instruction, operand)});
            break;
        case Kind::open:
            brackets_.push_back({&instruction, materialized_result()});
            set_result(operand);
            break;
        case Kind::close:
            close_bracket();
            break;
        case Kind::apply:
            apply_function(instruction);
            break;
        case Kind::set_input:
            statements_.push_back(
                build::call(operand, {{at_, instruction.name, materialized_result()}}));
            break;
        case Kind::label:
            pass_result_to(instruction.name);
            statements_.push_back({at_, syntax::Label{instruction.name}});
            set_result(label_wire(instruction.name), true);
            break;
        case Kind::call:
        case Kind::jump:
        case Kind::return_from_body:
            lower_call_or_jump(instruction, operand);
        }
    }

    void close_bracket() {
        if (brackets_.empty()) {
            diagnostics_.error(at_, "this ')' closes nothing");
            return;
        }

        const auto& [opener, left] = brackets_.back();
        const auto right = with_modifier(*opener, result());
        at_ = opener->at;
        extend_result(syntax::Binary{opener->op, left, right});
        brackets_.pop_back();
    }

    void apply_function(const Instruction& instruction) {
        syntax::Call call{build::name(at_, instruction.name), {{at_, "", result()}}};
        for (const auto& operand : instruction.operands) {
            call.arguments.push_back({operand->at, "", operand});
        }
        extend_result(std::move(call));
        materialize();
    }

    ExpressionPtr label_wire(const std::string& label) const {
        const auto found = label_results_.find(fold(label));
        return found == label_results_.end() ? nullptr : found->second.wire;
    }

    void pass_result_to(const std::string& label) {
        const auto found = label_results_.find(fold(label));
        if (found == label_results_.end() || !result_) {
            return;
        }

        auto& [wire, first_store, has_type] = found->second;
        const auto store = build::assign(wire, materialized_result());
        const bool is_literal = std::holds_alternative<syntax::Literal>(result_->node);
        if (!first_store) {
            first_store = statements_.size();
        } else if (!has_type && !is_literal) {
            // A wire gets the type of its first value, but a literal such as 0 has no type. So put
            // this typed store in front of the first one.
            auto& first = statements_[*first_store];
            first = build::when(build::boolean(first.at, true), {store, first});
        }
        has_type = has_type || !is_literal;
        statements_.push_back(store);
    }

    void lower_call_or_jump(const Instruction& instruction, const ExpressionPtr& operand) {
        materialize();
        syntax::Statement statement{at_, syntax::Return{}};
        if (instruction.kind == Kind::jump) {
            pass_result_to(instruction.name);
            statement.node = syntax::Jump{instruction.name};
        } else if (instruction.kind == Kind::call) {
            const auto* call = std::get_if<syntax::Call>(&operand->node);
            statement.node = call ? *call : syntax::Call{operand};
        }

        if (instruction.conditional) {
            statement = build::when(materialized_result(instruction.negated), {statement});
        } else if (instruction.kind != Kind::call) {
            set_result(nullptr);
        }
        statements_.push_back(std::move(statement));
    }

    const std::vector<Instruction>& instructions_;
    bool wants_result_;
    syntax::Pou& pou_;
    Diagnostics& diagnostics_;

    Position at_;
    syntax::Statements statements_;
    ExpressionPtr result_; ///< Null where there is none.
    bool is_materialized_ = true;
    std::size_t height_ = 0;
    std::vector<Bracket> brackets_;
    std::map<std::string, LabelResult> label_results_;
};

} // namespace

Condition lower_instructions(const std::vector<Instruction>& instructions, bool wants_result,
                             syntax::Pou& pou, Diagnostics& diagnostics) {
    return InstructionLowering{instructions, wants_result, pou, diagnostics}.run();
}

} // namespace takt::lower
