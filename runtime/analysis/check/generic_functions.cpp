#include "analysis/check/generic_functions.hpp"

#include "analysis/check/implicit_conversions.hpp"
#include "analysis/helpers/numbers.hpp"
#include "analysis/ir/walk.hpp"

namespace takt::check {
namespace {

using syntax::BinaryOperator;
using Apply = std::function<Value(Invocation&)>;

/// ADD(a, b, c) is a + b + c.
Apply folding(BinaryOperator op) {
    return [op](Invocation& call) {
        auto result = call.inputs.front();
        for (const auto& input : std::span{call.inputs}.subspan(1)) {
            result = apply_binary(call, op, result, input);
        }
        return result;
    };
}

Value held_once(Invocation& call, Value value) {
    value.code = call.steps.once(wrapped(value));
    return value;
}

/// GT(a, b, c) is a > b AND b > c.
Apply chained(BinaryOperator op) {
    return [op](Invocation& call) {
        auto& inputs = call.inputs;
        for (auto& input : inputs) {
            input.code = wrapped(input);
            if (inputs.size() > 2) {
                input = held_once(call, input);
            }
        }

        auto result = apply_binary(call, op, inputs[0], inputs[1]);
        for (std::size_t i = 2; i < inputs.size(); ++i) {
            result = apply_binary(call, BinaryOperator::logical_and, result,
                                  apply_binary(call, op, inputs[i - 1], inputs[i]));
        }
        return result;
    };
}

template <class... Parameters>
Apply of_reals(double (*function)(Parameters...)) {
    return [function](Invocation& call) {
        return apply_real_function(call, ir::address_of(function), call.inputs);
    };
}

Value absolute(Invocation& call) {
    const auto& input = call.inputs.front();
    if (!is_number(*input.type) && input.type != &types::time) {
        return call.refuse(input, "a number");
    }

    // The difference of two UINTs has its sign until it is wrapped.
    const bool has_sign = input.code->type->is_signed() || input.type->kind == TypeKind::real;
    return {call.at, has_sign ? ir::unary(ir::UnaryOperation::absolute, input.code) : input.code,
            input.type, input.loose};
}

Value square_root(Invocation& call) {
    const auto& input = call.inputs.front();
    const Type* type = real_type_for(call, input);
    if (!type) {
        return {};
    }
    return value_of(call.at,
                    ir::unary(ir::UnaryOperation::square_root, ir::convert(input.code, *type)),
                    input.loose || type != input.type);
}

Apply shifting(ir::BinaryOperation operation) {
    return [operation](Invocation& call) -> Value {
        auto input = call.inputs.front();
        auto count = call.count(1);
        if (!count) {
            return {};
        }
        if (!input.type->is_integer()) {
            return call.refuse(input, "a bit string");
        }

        // A plain number has no width to rotate in, so it takes that of its context.
        const bool rotates = operation >= ir::BinaryOperation::rotate_left;
        if (input.loose && rotates) {
            const bool has_context = call.expected && call.expected->is_integer();
            input = value_of(
                input.at, coerce(call.scope, input, has_context ? *call.expected : types::dword));
            if (!input) {
                return {};
            }
        }

        const Type& type = *input.type;
        if (rotates) {
            return value_of(call.at,
                            ir::binary(operation, wrapped(input), ir::convert(count, type)));
        }

        const auto bits = ir::is_constant(*count) && ir::is_harmless(input.code)
                              ? wrapped(input)
                              : call.steps.once(wrapped(input));
        count = call.steps.once(ir::convert(count, types::ulint));
        const auto in_range =
            ir::binary(ir::BinaryOperation::less, count, ir::integer(types::ulint, type.bits()));
        return value_of(call.at,
                        ir::select(in_range, ir::binary(operation, bits, ir::convert(count, type)),
                                   ir::zero(type)),
                        input.loose);
    };
}

/// The inputs from `first` on, each evaluated once and all of one type. Empty after an error.
std::vector<Value> alternatives(Invocation& call, std::size_t first) {
    const auto given = std::span{call.inputs}.subspan(first);
    const Type* type = common_type(call.scope, call.at, given, call.expected);

    std::vector<Value> values;
    for (std::size_t i = 0; type && i < given.size(); ++i) {
        const auto passed = given[i].blank ? given[i] : value_of(given[i].at, wrapped(given[i]));
        values.push_back(
            value_of(passed.at, call.steps.once(as_common(passed, *type)), all_loose(given)));
    }
    return values;
}

Value choose(Invocation& call, const Value& condition, const Value& if_true,
             const Value& if_false) {
    if (!condition) {
        return {};
    }
    return value_of(call.at, ir::select(condition.code, if_true.code, if_false.code),
                    if_true.loose);
}

Value extreme(Invocation& call, BinaryOperator better, const Value& a, const Value& b) {
    const auto chosen = a ? choose(call, apply_binary(call, better, b, a), b, a) : a;
    return chosen ? held_once(call, chosen) : chosen;
}

Apply extreme_of_all(BinaryOperator better) {
    return [better](Invocation& call) {
        const auto values = alternatives(call, 0);
        auto best = values.empty() ? Value{} : values.front();
        for (std::size_t i = 1; i < values.size(); ++i) {
            best = extreme(call, better, best, values[i]);
        }
        return best;
    };
}

Value limit(Invocation& call) {
    const auto values = alternatives(call, 0);
    if (values.empty()) {
        return {};
    }
    const auto raised = extreme(call, BinaryOperator::greater, values[1], values[0]);
    return extreme(call, BinaryOperator::less, raised, values[2]);
}

Value select_one_of_two(Invocation& call) {
    const auto gate = coerce(call.scope, call.inputs.front(), types::boolean);
    const auto condition = value_of(call.at, gate ? call.steps.once(gate) : nullptr);
    const auto values = alternatives(call, 1);
    return values.empty() ? Value{} : choose(call, condition, values[1], values[0]);
}

Value multiplex(Invocation& call) {
    auto selector = call.count(0);
    if (!selector) {
        return {};
    }
    selector = call.steps.once(selector);

    const auto values = alternatives(call, 1);
    if (values.empty()) {
        return {};
    }

    const auto widest =
        std::ranges::max(values, {}, [](const Value& each) { return each.type->size; });
    const auto chosen = call.steps.wire(*widest.type);
    ir::Switch node{selector};
    for (std::int64_t i = 0; const auto& value : values) {
        Steps branch{call.scope.catalog, call.at};
        branch.assign(chosen, value.code);
        node.branches.push_back({{{i, i}}, branch.take()});
        ++i;
    }

    Steps failure{call.scope.catalog, call.at};
    call.fail(failure);
    failure.add(
        ir::Initialise{chosen, std::make_shared<std::vector<std::byte>>(widest.type->size)});
    node.otherwise = failure.take();
    call.steps.add(std::move(node));
    return value_of(call.at, ir::load(chosen), widest.loose);
}

Value join_date_and_time(Invocation& call) {
    const auto date = coerce(call.scope, call.inputs[0], types::date);
    const auto time = coerce(call.scope, call.inputs[1], types::time_of_day);
    if (!date || !time) {
        return {};
    }
    return value_of(call.at,
                    ir::binary(ir::BinaryOperation::add, ir::convert(date, types::date_and_time),
                               ir::convert(time, types::date_and_time)));
}

Value size_in_bytes(Invocation& call) {
    return value_of(call.at, ir::integer(types::lint, call.inputs.front().type->size), true);
}

Apply array_bound(std::int64_t Bounds::* bound) {
    return [bound](Invocation& call) -> Value {
        const auto& dimensions = call.inputs[0].type->dimensions;
        const auto number = ir::integer_value(*call.inputs[1].code);
        if (dimensions.empty()) {
            return call.refuse(call.inputs[0], "an array");
        }
        if (!number || *number < 1 || *number > std::ssize(dimensions)) {
            return call.refuse(call.inputs[1], "the constant number of a dimension");
        }
        const auto& bounds = dimensions[static_cast<std::size_t>(*number - 1)];
        return value_of(call.at, ir::integer(types::lint, bounds.*bound), true);
    };
}

Value highest_of_type(Invocation& call) {
    const Type& type = *call.inputs.front().type;
    if (!type.is_integer()) {
        return call.refuse(call.inputs.front(), "an integer");
    }
    return value_of(call.at,
                    ir::integer(type, static_cast<std::int64_t>(ir::range_of(type).second)));
}

StandardFunction of_one(std::string name, Apply apply) {
    return {std::move(name), {"IN"}, {}, std::move(apply)};
}

StandardFunction of_two(std::string name, Apply apply) {
    return {std::move(name), {"IN1", "IN2"}, {}, std::move(apply)};
}

StandardFunction of_many(std::string name, Apply apply) {
    return {std::move(name), {"IN1", "IN2"}, 3, std::move(apply)};
}

StandardFunction of_one_or_more(std::string name, Apply apply) {
    auto function = of_many(std::move(name), std::move(apply));
    function.takes_one_alone = true;
    return function;
}

} // namespace

std::vector<StandardFunction> generic_functions() {
    using enum syntax::BinaryOperator;
    using Shift = ir::BinaryOperation;
    const auto now = [](Invocation& call) { return value_of(call.at, ir::now()); };

    std::vector<StandardFunction> all{
        of_many("ADD", folding(add)),
        of_many("MUL", folding(multiply)),
        of_two("SUB", folding(subtract)),
        of_two("DIV", folding(divide)),
        of_two("MOD", folding(modulo)),
        of_two("EXPT", folding(power)),
        of_one("MOVE", [](Invocation& call) { return call.inputs.front(); }),
        of_one("ABS", absolute),
        of_one("SQRT", square_root),
        of_two("ATAN2", of_reals(support::angle_of)),

        of_one_or_more("AND", folding(logical_and)),
        of_one_or_more("OR", folding(logical_or)),
        of_many("XOR", folding(logical_xor)),
        of_one("NOT",
               [](Invocation& call) {
                   return apply_unary(call, syntax::UnaryOperator::logical_not,
                                      call.inputs.front());
               }),
        {"SHL", {"IN", "N"}, {}, shifting(Shift::shift_left)},
        {"SHR", {"IN", "N"}, {}, shifting(Shift::shift_right)},
        {"ROL", {"IN", "N"}, {}, shifting(Shift::rotate_left)},
        {"ROR", {"IN", "N"}, {}, shifting(Shift::rotate_right)},

        {"SEL", {"G", "IN0", "IN1"}, {}, select_one_of_two},
        {"MUX", {"K", "IN0", "IN1"}, 2, multiplex},
        {"LIMIT", {"MN", "IN", "MX"}, {}, limit},
        of_many("MAX", extreme_of_all(greater)),
        of_many("MIN", extreme_of_all(less)),

        of_many("GT", chained(greater)),
        of_many("GE", chained(greater_equal)),
        of_many("EQ", chained(equal)),
        of_many("LE", chained(less_equal)),
        of_many("LT", chained(less)),
        of_two("NE", chained(not_equal)),

        of_two("CONCAT_DATE_TOD", join_date_and_time),
        {"TIME", {}, {}, now},
        of_one("SIZEOF", size_in_bytes),
        {"LOWER_BOUND", {"ARR", "DIM"}, {}, array_bound(&Bounds::low)},
        {"UPPER_BOUND", {"ARR", "DIM"}, {}, array_bound(&Bounds::high)},

        // For the library and for lowered code.
        {"__NOW", {}, {}, now},
        of_one("__HIGHEST", highest_of_type),
    };

    for (const auto& [name, function] : support::real_functions()) {
        all.push_back(of_one(std::string{name}, of_reals(function)));
    }

    const std::pair<BinaryOperator, std::vector<std::string>> time_functions[] = {
        {add, {"ADD_TIME", "ADD_TOD_TIME", "ADD_DT_TIME"}},
        {subtract,
         {"SUB_TIME", "SUB_DATE_DATE", "SUB_TOD_TIME", "SUB_TOD_TOD", "SUB_DT_TIME", "SUB_DT_DT"}},
        {multiply, {"MUL_TIME", "MULTIME"}},
        {divide, {"DIV_TIME", "DIVTIME"}},
    };
    for (const auto& [op, names] : time_functions) {
        for (const auto& name : names) {
            all.push_back(of_two(name, folding(op)));
        }
    }
    return all;
}

} // namespace takt::check
