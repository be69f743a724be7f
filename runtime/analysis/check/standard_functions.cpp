#include "analysis/check/standard_functions.hpp"

#include "analysis/check/conversion_functions.hpp"
#include "analysis/check/expressions.hpp"
#include "analysis/check/generic_functions.hpp"
#include "analysis/check/implicit_conversions.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/stores.hpp"
#include "analysis/check/text_functions.hpp"
#include "base/names.hpp"

#include <fmt/format.h>

#include <charconv>

namespace takt::check {
namespace {

constexpr std::size_t most_inputs = 1000;

const std::map<std::string, StandardFunction>& standard_functions() {
    static const auto by_name = [] {
        std::map<std::string, StandardFunction> all;
        for (const auto& family : {generic_functions(), text_functions()}) {
            for (const auto& function : family) {
                all.emplace(function.name, function);
            }
        }
        return all;
    }();
    return by_name;
}

/// Which input of the function an argument names.
std::optional<std::size_t> input_named(const StandardFunction& function, std::string_view pin) {
    const auto name = fold(pin);
    const auto fixed = std::ranges::find(function.pins, name);
    if (fixed != function.pins.end()) {
        return static_cast<std::size_t>(fixed - function.pins.begin());
    }
    if (!name.starts_with("IN")) {
        return std::nullopt;
    }

    std::size_t number = 0;
    const char* const end = name.data() + name.size();
    if (std::from_chars(name.data() + 2, end, number).ptr != end || number > most_inputs) {
        return std::nullopt;
    }
    if (function.next_input && number >= *function.next_input) {
        return function.pins.size() + number - *function.next_input;
    }

    // Some editors number the only input too.
    return number == 1 && function.pins.size() == 1 ? std::optional<std::size_t>{0} : std::nullopt;
}

struct SortedArguments {
    std::vector<const syntax::Argument*> inputs; ///< Null where one is left out.
    const syntax::Argument* enable = nullptr;
    const syntax::Argument* eno = nullptr;
};

std::optional<SortedArguments> sort_arguments(Scope& scope, Position at, const syntax::Call& call,
                                              const StandardFunction& function) {
    SortedArguments sorted;
    sorted.inputs.resize(function.pins.size());
    const auto signature = fmt::format("it takes ({}{})", fmt::join(function.pins, ", "),
                                       function.next_input ? ", ..." : "");

    std::size_t placed = 0;
    for (const auto& argument : call.arguments) {
        if (same_name(argument.pin, "EN") || same_name(argument.pin, "ENO")) {
            (argument.pin.size() == 2 ? sorted.enable : sorted.eno) = &argument;
            continue;
        }

        const auto index = argument.pin.empty() ? placed++ : input_named(function, argument.pin);
        if (!index || argument.flow == syntax::Argument::Flow::out) {
            scope.diagnostics.error(argument.at,
                                    fmt::format("{} has no pin '{}'", function.name, argument.pin),
                                    signature);
            return std::nullopt;
        }
        if (*index >= (function.next_input ? most_inputs : function.pins.size())) {
            scope.diagnostics.error(
                argument.at, fmt::format("too many arguments for {}", function.name), signature);
            return std::nullopt;
        }

        sorted.inputs.resize(std::max(sorted.inputs.size(), *index + 1));
        if (std::exchange(sorted.inputs[*index], &argument)) {
            scope.diagnostics.error(argument.at, "this input is wired twice");
            return std::nullopt;
        }
    }

    if (function.takes_one_alone && placed == 1 && sorted.inputs.size() == 2 && !sorted.inputs[1]) {
        sorted.inputs.pop_back();
    }
    if (placed > 0 && std::ranges::count(sorted.inputs, nullptr) > 0) {
        scope.diagnostics.error(at, fmt::format("too few arguments for {}", function.name),
                                signature);
        return std::nullopt;
    }
    return sorted;
}

/// Whether a pin has the type that the function works on, and is no count or selector.
bool carries_data(const StandardFunction& function, std::size_t input) {
    const auto pin = input < function.pins.size() ? function.pins[input] : "IN";
    return pin.starts_with("IN") || pin == "MN" || pin == "MX";
}

bool check_inputs(Invocation& invocation, const StandardFunction& function,
                  const SortedArguments& arguments) {
    const Type* hint = function.input_type ? function.input_type : invocation.expected;
    for (std::size_t i = 0; i < arguments.inputs.size(); ++i) {
        const auto* argument = arguments.inputs[i];
        const bool is_data = carries_data(function, i);
        auto value = argument ? check_expression(invocation.scope, *argument->value,
                                                 is_data ? hint : nullptr)
                              : blank_value(invocation.at);

        if (is_data && value && function.input_type) {
            value = value_of(value.at, coerce(invocation.scope, value, *function.input_type));
        }
        if (is_data && value && !value.loose) {
            hint = value.type;
        }
        invocation.inputs.push_back(std::move(value));
    }
    return std::ranges::all_of(invocation.inputs, [](const Value& input) { return bool{input}; });
}

/// Evaluates `result` only if `enable` holds, and gives 0 otherwise.
ir::ExpressionPtr when_enabled(Scope& scope, Steps& steps, const Value& result,
                               ir::ExpressionPtr enable) {
    const auto held = steps.wire(*result.type);
    Steps enabled{scope.catalog, result.at};
    enabled.assign(held, result.code);

    Steps disabled{scope.catalog, result.at};
    if (result.type->is_scalar() || result.type->is_text()) {
        disabled.assign(held, ir::zero(*result.type));
    } else {
        disabled.add(
            ir::Initialise{held, std::make_shared<std::vector<std::byte>>(result.type->size)});
    }
    steps.add_if(std::move(enable), enabled.take(), disabled.take());
    return ir::load(held);
}

} // namespace

Value Invocation::refuse(const Value& input, std::string_view wanted) const {
    scope.diagnostics.error(input.at, fmt::format("{} needs {} here, not {}", name, wanted,
                                                  input.loose ? "this number" : input.type->name));
    return {};
}

ir::ExpressionPtr Invocation::count(std::size_t input) const {
    const auto& value = inputs[input];
    if (!value.type->is_integer() && value.type->kind != TypeKind::enumeration) {
        return refuse(value, "an integer").code;
    }
    return ir::convert(wrapped(value), types::lint);
}

std::optional<StandardFunction> find_standard_function(std::string_view name) {
    const auto key = fold(name);
    const auto& all = standard_functions();
    if (const auto found = all.find(key); found != all.end()) {
        return found->second;
    }
    if (auto conversion = find_conversion(key)) {
        return conversion;
    }

    // Any generic function may be tied to a type: ADD_INT, SEL_REAL.
    const auto split = key.find('_');
    const auto generic = all.find(key.substr(0, split));
    const Type* type = generic == all.end() ? nullptr : types::find(key.substr(split + 1));
    if (!type) {
        return std::nullopt;
    }
    auto typed = generic->second;
    typed.name = key;
    typed.input_type = type;
    return typed;
}

std::vector<std::string> standard_function_names() {
    std::vector<std::string> names;
    for (const auto& [name, function] : standard_functions()) {
        names.push_back(name);
    }
    for (const Type* from : types::elementary()) {
        for (const Type* to : types::elementary()) {
            names.push_back(from->name + "_TO_" + to->name);
        }
    }
    return names;
}

Value call_standard_function(Scope& scope, Position at, const syntax::Call& call,
                             const StandardFunction& function, const Type* expected) {
    const auto arguments = sort_arguments(scope, at, call, function);
    if (!arguments) {
        return {};
    }

    Steps steps{scope.catalog, at};
    const auto eno = arguments->eno ? std::optional{steps.wire(types::boolean)} : std::nullopt;
    const auto fail = [&](Steps& failure) {
        if (eno) {
            failure.assign(*eno, ir::boolean(false));
        }
    };

    auto enable =
        arguments->enable ? check_condition(scope, *arguments->enable->value) : ir::boolean(true);
    Invocation invocation{
        {scope, at, expected, fail, true}, function.name, {}, {scope.catalog, at}};
    auto result =
        check_inputs(invocation, function, *arguments) ? function.apply(invocation) : Value{};
    if (!result || !enable) {
        if (eno) {
            store_output(scope, steps, *arguments->eno->value, {});
        }
        return {};
    }

    // As a block in a diagram does, a function wraps its own result.
    result = value_of(at, invocation.steps.then(wrapped(result)), result.loose);
    if (!arguments->enable && !eno) {
        return result;
    }

    enable = steps.once(enable);
    if (eno) {
        steps.assign(*eno, enable);
    }
    const auto held = when_enabled(scope, steps, result, enable);
    if (eno) {
        auto ok = ir::load(*eno);
        store_output(
            scope, steps, *arguments->eno->value,
            value_of(at, arguments->eno->negated ? ir::unary(ir::UnaryOperation::invert, ok) : ok));
    }
    return value_of(at, steps.then(held), result.loose);
}

} // namespace takt::check
