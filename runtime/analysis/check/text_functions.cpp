#include "analysis/check/text_functions.hpp"

#include "analysis/check/implicit_conversions.hpp"
#include "analysis/helpers/text.hpp"

namespace takt::check {
namespace {

using Narrow = support::Text<char>;
using Wide = support::Text<char16_t>;

/// One support function, for STRING and for WSTRING.
class TextOperation {
public:
    template <class NarrowFunction, class WideFunction>
    TextOperation(NarrowFunction* narrow, WideFunction* wide)
        : narrow_{ir::address_of(narrow)}, wide_{ir::address_of(wide)} {}

    std::uintptr_t for_type(const Type& type) const {
        return type.kind == TypeKind::string ? narrow_ : wide_;
    }

private:
    std::uintptr_t narrow_;
    std::uintptr_t wide_;
};

/// The first `texts` inputs as texts of one kind, and the rest as counts. Empty after an error.
std::vector<ir::ExpressionPtr> text_arguments(Invocation& call, std::size_t texts) {
    const auto given = std::span{call.inputs}.first(texts);
    for (const auto& input : given) {
        if (!input.type->is_text() && !input.blank) {
            call.refuse(input, "a string");
            return {};
        }
    }

    const Type* type = all_loose(given) ? &types::string : common_type(call.scope, call.at, given);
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

/// The result has room for all the texts that go into it, so nothing is cut until it is stored.
ir::ExpressionPtr produce(Invocation& call, TextOperation operation,
                          std::vector<ir::ExpressionPtr> arguments) {
    std::uint64_t capacity = 0;
    for (const auto& argument : arguments) {
        capacity += argument->type->is_text() ? argument->type->capacity() : 0;
    }
    const Type& type = call.scope.catalog.text_type(arguments.front()->type->kind, capacity);
    return produce_text(call.steps, type, operation.for_type(type), std::move(arguments));
}

auto giving_text(std::size_t texts, TextOperation operation) {
    return [=](Invocation& call) {
        auto arguments = text_arguments(call, texts);
        return arguments.empty()
                   ? Value{}
                   : value_of(call.at, produce(call, operation, std::move(arguments)));
    };
}

auto giving_count(std::size_t texts, TextOperation operation) {
    return [=](Invocation& call) {
        const auto arguments = text_arguments(call, texts);
        if (arguments.empty()) {
            return Value{};
        }
        const auto function = operation.for_type(*arguments.front()->type);
        return value_of(call.at,
                        ir::support_call(function, &types::lint, with_capacities(arguments)), true);
    };
}

Value concatenate(Invocation& call) {
    const auto parts = text_arguments(call, call.inputs.size());
    auto joined = parts.empty() ? nullptr : parts.front();
    for (std::size_t i = 1; i < parts.size(); ++i) {
        joined = produce(call, {Narrow::concat, Wide::concat}, {joined, parts[i]});
    }
    return value_of(call.at, joined);
}

} // namespace

std::vector<StandardFunction> text_functions() {
    return {
        {"LEN", {"IN"}, {}, giving_count(1, {Narrow::length, Wide::length})},
        {"FIND", {"IN1", "IN2"}, {}, giving_count(2, {Narrow::find, Wide::find})},
        {"LEFT", {"IN", "L"}, {}, giving_text(1, {Narrow::left, Wide::left})},
        {"RIGHT", {"IN", "L"}, {}, giving_text(1, {Narrow::right, Wide::right})},
        {"MID", {"IN", "L", "P"}, {}, giving_text(1, {Narrow::mid, Wide::mid})},
        {"DELETE", {"IN", "L", "P"}, {}, giving_text(1, {Narrow::erase, Wide::erase})},
        {"INSERT", {"IN1", "IN2", "P"}, {}, giving_text(2, {Narrow::insert, Wide::insert})},
        {"REPLACE", {"IN1", "IN2", "L", "P"}, {}, giving_text(2, {Narrow::replace, Wide::replace})},
        {"CONCAT", {"IN1", "IN2"}, 3, concatenate},
    };
}

ir::ExpressionPtr copy_text(ir::Place target, ir::ExpressionPtr text) {
    const auto function = TextOperation{Narrow::copy, Wide::copy}.for_type(*target.type);
    return ir::support_call(function, nullptr,
                            with_capacities({ir::load(std::move(target)), std::move(text)}));
}

ir::ExpressionPtr compare_texts(ir::ExpressionPtr left, ir::ExpressionPtr right) {
    const auto function = TextOperation{Narrow::compare, Wide::compare}.for_type(*left->type);
    return ir::support_call(function, &types::lint,
                            with_capacities({std::move(left), std::move(right)}));
}

std::vector<ir::ExpressionPtr> with_capacities(const std::vector<ir::ExpressionPtr>& arguments) {
    std::vector<ir::ExpressionPtr> all;
    for (const auto& argument : arguments) {
        all.push_back(argument);
        if (argument->type->is_text()) {
            all.push_back(ir::integer(types::lint, argument->type->capacity()));
        }
    }
    return all;
}

ir::ExpressionPtr produce_text(Steps& steps, const Type& type, std::uintptr_t function,
                               std::vector<ir::ExpressionPtr> arguments) {
    auto result = ir::load(steps.wire(type));
    arguments.insert(arguments.begin(), result);
    steps.add(ir::Evaluate{ir::support_call(function, nullptr, with_capacities(arguments))});
    return result;
}

} // namespace takt::check
