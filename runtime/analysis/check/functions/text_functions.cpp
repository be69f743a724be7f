#include "analysis/check/functions/text_functions.hpp"

#include "analysis/check/values/implicit_conversions.hpp"
#include "analysis/check/values/statement_builder.hpp"
#include "analysis/ir/build.hpp"
#include "analysis/ir/texts.hpp"

namespace takt::check {
namespace {

/// Converts the first `texts` inputs to texts of one kind, and the others to counts. Empty after an
/// error.
std::vector<ir::ExpressionPtr> text_arguments(StandardCall& call, std::size_t texts) {
    const auto given = std::span{call.inputs}.first(texts);
    for (const auto& input : given) {
        if (!input.type->is_text() && !input.omitted) {
            call.refuse(input, "a string");
            return {};
        }
    }

    const Type* type =
        all_untyped(given) ? &types::string : common_type(call.context, call.at, given);
    std::vector<ir::ExpressionPtr> arguments;
    for (std::size_t i = 0; i < call.inputs.size(); ++i) {
        arguments.push_back(!type       ? nullptr
                            : i < texts ? as_common(given[i], *type)
                                        : call.count(i));
        if (!arguments.back()) {
            return {};
        }
    }
    return arguments;
}

/// The result has room for all the input texts, so nothing is truncated until it is stored.
ir::ExpressionPtr produce(StandardCall& call, std::string_view operation,
                          std::vector<ir::ExpressionPtr> arguments) {
    std::uint64_t capacity = 0;
    for (const auto& argument : arguments) {
        capacity += argument->type->is_text() ? argument->type->capacity() : 0;
    }
    const Type& type = call.context.tables.types.text_type(arguments.front()->type->kind, capacity);
    return produce_text(call.builder, type, ir::text_helper(operation, type), std::move(arguments));
}

auto returning_text(std::size_t texts, std::string_view operation) {
    return [=](StandardCall& call) {
        auto arguments = text_arguments(call, texts);
        return arguments.empty()
                   ? Value{}
                   : value_of(call.at, produce(call, operation, std::move(arguments)));
    };
}

auto returning_count(std::size_t texts, std::string_view operation) {
    return [=](StandardCall& call) {
        const auto arguments = text_arguments(call, texts);
        if (arguments.empty()) {
            return Value{};
        }
        const auto helper = ir::text_helper(operation, *arguments.front()->type);
        return value_of(
            call.at, ir::helper_call(helper, &types::lint, ir::with_capacities(arguments)), true);
    };
}

Value concatenate(StandardCall& call) {
    const auto parts = text_arguments(call, call.inputs.size());
    auto joined = parts.empty() ? nullptr : parts.front();
    for (std::size_t i = 1; i < parts.size(); ++i) {
        joined = produce(call, "concat", {joined, parts[i]});
    }
    return value_of(call.at, joined);
}

} // namespace

std::vector<StandardFunction> text_functions() {
    return {
        {"LEN", {"IN"}, {}, returning_count(1, "length")},
        {"FIND", {"IN1", "IN2"}, {}, returning_count(2, "find")},
        {"LEFT", {"IN", "L"}, {}, returning_text(1, "left")},
        {"RIGHT", {"IN", "L"}, {}, returning_text(1, "right")},
        {"MID", {"IN", "L", "P"}, {}, returning_text(1, "mid")},
        {"DELETE", {"IN", "L", "P"}, {}, returning_text(1, "erase")},
        {"INSERT", {"IN1", "IN2", "P"}, {}, returning_text(2, "insert")},
        {"REPLACE", {"IN1", "IN2", "L", "P"}, {}, returning_text(2, "replace")},
        {"CONCAT", {"IN1", "IN2"}, 3, concatenate},
    };
}

ir::ExpressionPtr produce_text(StatementBuilder& builder, const Type& type,
                               const std::string& helper,
                               std::vector<ir::ExpressionPtr> arguments) {
    auto result = ir::load(builder.add_wire(type));
    arguments.insert(arguments.begin(), result);
    builder.add(ir::Evaluate{ir::helper_call(helper, nullptr, ir::with_capacities(arguments))});
    return result;
}

} // namespace takt::check
