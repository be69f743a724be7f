#include "analysis/check/expressions.hpp"

#include "analysis/check/calls.hpp"
#include "analysis/check/implicit_conversions.hpp"
#include "analysis/check/inference.hpp"
#include "analysis/check/operators.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/type_specs.hpp"
#include "analysis/limits.hpp"
#include "base/names.hpp"
#include "base/overloaded.hpp"
#include "base/unicode.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

Value whole_number(Scope& scope, Position at, syntax::Integer number) {
    constexpr auto sign_bit = std::uint64_t{1} << 63;
    if (number.negative && number.magnitude > sign_bit) {
        scope.diagnostics.error(at, "this number is below the lowest LINT");
        return {};
    }

    const bool is_huge = !number.negative && number.magnitude >= sign_bit;
    const auto bits = number.negative ? 0 - number.magnitude : number.magnitude;
    return value_of(
        at, ir::integer(is_huge ? types::ulint : types::lint, static_cast<std::int64_t>(bits)),
        true);
}

Value text_literal(Scope& scope, Position at, const std::string& text, TypeKind kind) {
    const auto length = kind == TypeKind::string ? text.size() : to_utf16(text).size();
    if (length > compile_limits::string_length) {
        scope.diagnostics.error(
            at, "this text is too long",
            fmt::format("the limit on string length is {}", compile_limits::string_length));
        return {};
    }
    return value_of(at, ir::text(scope.catalog.text_type(kind, length), text));
}

Value check_literal(Scope& scope, Position at, const syntax::Literal& literal) {
    const Type* type = literal.type.empty() ? nullptr : find_data_type(scope, literal.type, at);
    if (!literal.type.empty() && !type) {
        scope.diagnostics.error(at, fmt::format("unknown type '{}'", literal.type));
        return {};
    }

    auto value = std::visit(
        Overloaded{
            [&](bool truth) { return value_of(at, ir::boolean(truth)); },
            [&](syntax::Integer number) { return whole_number(scope, at, number); },
            [&](double number) { return value_of(at, ir::real(types::lreal, number), true); },
            [&](std::chrono::nanoseconds time) {
                const bool is_time = type && type->is_time();
                return value_of(at, ir::integer(is_time ? *type : types::time, time.count()));
            },
            [&](const std::string& text) {
                return text_literal(scope, at, text,
                                    type && type->is_text() ? type->kind : TypeKind::string);
            },
        },
        literal.value);
    if (!type || !value || (type->is_text() && value.type->is_text())) {
        return value;
    }

    auto code = coerce(scope, value, *type);
    return value_of(at, code && type->subrange ? ir::convert(code, *type->element) : code);
}

Value enumerator_of(const Scope& scope, Position at, const Type& type, std::string_view name) {
    const auto index =
        type.kind == TypeKind::enumeration ? scope.catalog.find_part(type, name) : std::nullopt;
    return index ? value_of(at, ir::integer(type, type.enumerators[*index].value)) : Value{};
}

Value check_enumerator(Scope& scope, Position at, const Type& type, const std::string& name) {
    auto value = enumerator_of(scope, at, type, name);
    if (!value) {
        std::vector<std::string> known;
        known.reserve(type.enumerators.size());
        for (const auto& enumerator : type.enumerators) {
            known.push_back(enumerator.name);
        }
        scope.diagnostics.error(at, fmt::format("{} has no value '{}'", type.name, name),
                                did_you_mean(name, known));
    }
    return value;
}

/// The value of that name from whichever enumeration has one.
std::optional<Value> find_enumerator(Scope& scope, Position at, const std::string& name) {
    auto& catalog = scope.catalog;
    const auto key = fold(name);
    const auto [first_declared, last_declared] = catalog.declared_enumerators.equal_range(key);
    for (auto entry = first_declared; entry != last_declared; ++entry) {
        if (entry->second->progress == Progress::waiting) {
            resolve_named_type(catalog, *entry->second, at);
        }
    }

    const auto [first, last] = catalog.enumerators.equal_range(key);
    if (first == last) {
        return first_declared == last_declared || !catalog.diagnostics.has_errors()
                   ? std::nullopt
                   : std::optional{Value{}};
    }
    if (std::next(first) != last) {
        scope.diagnostics.error(at, fmt::format("'{}' is in more than one enumeration", name),
                                fmt::format("write {0}#{2} or {1}#{2}", first->second->name,
                                            std::next(first)->second->name, name));
        return Value{};
    }
    return enumerator_of(scope, at, *first->second, name);
}

Value read_variable(Scope& scope, Position at, Variable& variable) {
    if (variable.progress == Progress::under_way) {
        return {};
    }
    if (variable.is_inferred()) {
        infer_ahead(scope, variable, at);
        if (variable.inference != Progress::done) {
            return blank_value(at);
        }
    }

    if (variable.trigger && variable.trigger->type) {
        const Field* output = find_member(scope, at, *variable.trigger->type, "Q");
        return output ? read(member_of({at, place_of(*variable.trigger)}, *output)) : Value{};
    }
    return read(location_of(at, variable));
}

Value check_name(Scope& scope, const syntax::Expression& expression, const std::string& name,
                 const Type* expected) {
    const auto at = expression.at;
    Variable* variable = find_variable(scope, at, name);

    // A link or a state may share its name with a variable of another type.
    if (expected && !(variable && variable->field->type == expected)) {
        if (auto value = enumerator_of(scope, at, *expected, name)) {
            return value;
        }
    }
    if (variable) {
        return read_variable(scope, at, *variable);
    }
    if (auto value = find_enumerator(scope, at, name)) {
        return *value;
    }

    if (scope.unit && same_name(name, "EN")) {
        return value_of(at, ir::boolean(true));
    }
    if (name == "__MATIEC") {
        return value_of(at, ir::boolean(scope.dialect == Dialect::matiec));
    }
    if (parse_address(name)) {
        return read(check_location(scope, expression));
    }
    report_unknown_name(scope, at, name, expected);
    return {};
}

/// `Colour.Red` is another way to write `Colour#Red`.
Value check_member(Scope& scope, const syntax::Expression& expression,
                   const syntax::Member& member) {
    const auto* base = std::get_if<syntax::Name>(&member.base->node);
    const auto has_members = [&] {
        const Variable* variable = find_variable(scope, member.base->at, base->text);
        return variable && !(variable->field->type && variable->field->type->is_scalar());
    };
    if (base && scope.catalog.types.contains(fold(base->text)) && !has_members()) {
        const Type* type = find_data_type(scope, base->text, member.base->at);
        return type ? check_enumerator(scope, expression.at, *type, member.name) : Value{};
    }
    return read(check_location(scope, expression));
}

/// An operator that has no result makes the ENO of the POU around it FALSE.
Operation operation_in(Scope& scope, Position at, const Type* expected) {
    return {scope, at, expected, [&scope](Steps& steps) {
                const Field* eno = scope.unit ? scope.unit->find("ENO")->field : nullptr;
                if (eno && eno->type) {
                    scope.unit->eno_can_be_false = true;
                    steps.assign(place_of(*eno), ir::boolean(false));
                }
            }};
}

Value check_binary(Scope& scope, Position at, const syntax::Binary& binary, const Type* expected) {
    const bool compares = binary.op >= syntax::BinaryOperator::equal;
    const Type* hint = compares ? nullptr : expected;

    const auto left = check_expression(scope, *binary.left, hint);
    const auto right =
        check_expression(scope, *binary.right, left && !left.loose ? left.type : hint);

    auto result = apply_binary(operation_in(scope, at, hint), binary.op, left, right);
    result.at = left.at;
    return result;
}

} // namespace

Value check_expression(Scope& scope, const syntax::Expression& expression, const Type* expected) {
    const auto at = expression.at;
    const auto as_location = [&] { return read(check_location(scope, expression)); };

    return std::visit(
        Overloaded{
            [&](const syntax::Literal& node) { return check_literal(scope, at, node); },
            [&](const syntax::Name& node) {
                return check_name(scope, expression, node.text, expected);
            },
            [&](const syntax::Enumerator& node) {
                const Type* type = find_data_type(scope, node.type, at);
                if (!type && !scope.catalog.types.contains(fold(node.type))) {
                    scope.diagnostics.error(at, fmt::format("unknown type '{}'", node.type));
                }
                return type ? check_enumerator(scope, at, *type, node.name) : Value{};
            },
            [&](const syntax::Member& node) { return check_member(scope, expression, node); },
            [&](const syntax::Bit&) { return as_location(); },
            [&](const syntax::Index&) { return as_location(); },
            [&](const syntax::Unary& node) {
                return apply_unary(operation_in(scope, at, expected), node.op,
                                   check_expression(scope, *node.operand, expected));
            },
            [&](const syntax::Binary& node) { return check_binary(scope, at, node, expected); },
            [&](const syntax::Call& node) { return check_call_value(scope, at, node, expected); },
            [](const syntax::Invalid&) { return Value{}; },
            [&](const auto& /*list*/) {
                scope.diagnostics.error(at, "a list of values can only be an initial value",
                                        "declare a variable with it, and use that");
                return Value{};
            },
        },
        expression.node);
}

Value check_wired(Scope& scope, const syntax::Expression& expression, const Type& pin_type) {
    const auto* name = std::get_if<syntax::Name>(&expression.node);
    const bool is_address = name && parse_address(name->text) &&
                            !find_variable(scope, expression.at, name->text) &&
                            !enumerator_of(scope, expression.at, pin_type, name->text);
    return is_address ? read(check_location(scope, expression, &pin_type))
                      : check_expression(scope, expression, &pin_type);
}

ir::ExpressionPtr check_condition(Scope& scope, const syntax::Expression& expression) {
    return coerce(scope, check_expression(scope, expression, &types::boolean), types::boolean);
}

std::optional<std::int64_t> check_constant_integer(Scope& scope,
                                                   const syntax::Expression& expression) {
    const auto value = check_expression(scope, expression);
    const bool counts =
        value && (value.type->is_integer() || value.type->kind == TypeKind::enumeration);
    const auto code = counts && !value.loose ? ir::convert(value.code, types::lint)
                                             : coerce(scope, value, types::lint);
    if (!code || !require_constant(scope, expression.at, *code)) {
        return std::nullopt;
    }
    return static_cast<std::int64_t>(*ir::integer_value(*code));
}

bool require_constant(Scope& scope, Position at, const ir::Expression& code) {
    if (!ir::is_constant(code)) {
        scope.diagnostics.error(at, "this must be a constant",
                                "use literals, and variables that are declared CONSTANT");
    }
    return ir::is_constant(code);
}

Value read(const Location& location) {
    if (!location) {
        return {};
    }

    const Variable* variable = location.variable;
    auto code = variable && variable->constant ? variable->constant : ir::load(location.place);
    if (code->type->subrange) {
        code = ir::convert(code, *code->type->element);
    }
    return value_of(location.at, std::move(code), variable && variable->loose);
}

} // namespace takt::check
