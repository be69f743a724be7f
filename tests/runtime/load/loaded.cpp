#include "loaded.hpp"

#include "base/overloaded.hpp"

#include <fmt/core.h>

namespace takt::test {
namespace {

template <class Item, class Show>
std::string show_list(const std::vector<Item>& items, Show show_item) {
    std::string text;
    for (const auto& item : items) {
        text += (text.empty() ? "" : ", ") + show_item(item);
    }
    return text;
}

std::string show_argument(const syntax::Argument& argument) {
    const auto* arrow = argument.flow == syntax::Argument::Flow::out ? " => " : " := ";
    return (argument.negated ? "NOT " : "") + argument.pin + (argument.pin.empty() ? "" : arrow) +
           show(argument.value);
}

std::string show_literal(const syntax::Literal& literal) {
    const Overloaded value{
        [](bool truth) { return std::string{truth ? "TRUE" : "FALSE"}; },
        [](syntax::Integer number) {
            return fmt::format("{}{}", number.negative ? "-" : "", number.magnitude);
        },
        [](double real) { return fmt::format("{}r", real); },
        [](std::chrono::nanoseconds time) { return std::to_string(time.count()); },
        [](const std::string& text) { return text; }};
    return (literal.type.empty() ? "" : literal.type + "#") + std::visit(value, literal.value);
}

std::string show_binary(const syntax::Binary& binary) {
    constexpr const char* operators[] = {"+",   "-", "*",  "/", "MOD", "**", "AND", "OR",
                                         "XOR", "=", "<>", "<", "<=",  ">",  ">="};
    return fmt::format("({} {} {})", show(binary.left), operators[static_cast<int>(binary.op)],
                       show(binary.right));
}

} // namespace

std::string Loaded::messages() const {
    std::string text;
    for (const auto& each : diagnostics.all()) {
        text += fmt::format("{}{}:{}: {}{}{}", text.empty() ? "" : "\n", each.line, each.column,
                            each.message, each.hint.empty() ? "" : " | ", each.hint);
    }
    return text;
}

std::string show(const syntax::ExpressionPtr& expression) {
    using namespace syntax;
    const auto show_run = [](const ArrayValue::Run& run) {
        return fmt::format("{}({})", run.count, show(run.value));
    };

    const Overloaded node{
        [](const Invalid&) { return std::string{"?"}; },
        [](const Literal& literal) { return show_literal(literal); },
        [](const Name& name) { return name.text; },
        [](const Enumerator& value) { return value.type + "##" + value.name; },
        [](const Member& member) { return show(member.base) + "." + member.name; },
        [](const Bit& bit) { return fmt::format("{}.bit{}", show(bit.base), bit.number); },
        [](const Index& index) {
            return show(index.base) + "[" + show_list(index.subscripts, show) + "]";
        },
        [](const Unary& unary) {
            return (unary.op == UnaryOperator::negate ? "(-" : "(NOT ") + show(unary.operand) + ")";
        },
        [](const Binary& binary) { return show_binary(binary); },
        [](const Call& call) {
            return show(call.callee) + "(" + show_list(call.arguments, show_argument) + ")";
        },
        [&](const ArrayValue& array) { return "[" + show_list(array.runs, show_run) + "]"; },
        [](const StructValue& value) {
            return "{" + show_list(value.members, show_argument) + "}";
        }};
    return expression ? std::visit(node, expression->node) : "";
}

std::string repeat(std::string_view text, std::size_t count) {
    std::string repeated;
    while (count-- > 0) {
        repeated += text;
    }
    return repeated;
}

} // namespace takt::test
