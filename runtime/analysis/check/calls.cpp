#include "analysis/check/calls.hpp"

#include "analysis/check/expressions.hpp"
#include "analysis/check/initial_values.hpp"
#include "analysis/check/pins.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/standard_functions.hpp"
#include "analysis/check/units.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

/// What a call's name turns out to mean. All is empty after an error.
struct Callee {
    Location instance;
    const ir::Routine* action = nullptr;
    bool is_own_action = false;
    Unit* function = nullptr;
    std::optional<StandardFunction> standard;
};

void report_unknown_function(Scope& scope, Position at, const std::string& name) {
    for (const auto* feature : {"ADR", "REF", "__NEW", "__DELETE"}) {
        if (same_name(name, feature)) {
            scope.diagnostics.error(at, fmt::format("not supported: pointers ({})", name),
                                    "pass the variable as VAR_IN_OUT");
            return;
        }
    }

    auto known = visible_names(scope);
    std::ranges::copy(standard_function_names(), std::back_inserter(known));
    for (const auto& pou : scope.catalog.project.pous) {
        if (pou.kind == PouKind::function) {
            known.push_back(pou.name);
        }
    }

    const auto guess = did_you_mean(name, known);
    scope.diagnostics.error(
        at, fmt::format("unknown function or instance '{}'", name),
        guess.empty() ? "if it is from a vendor's library, add a POU that stands in for it"
                      : guess);
}

Callee require_instance(Scope& scope, Location location) {
    if (location && location.place.type->kind != TypeKind::block) {
        scope.diagnostics.error(location.at, fmt::format("'{}' cannot be called", location.name),
                                fmt::format("it is {}, not a block", location.place.type->name));
        return {};
    }
    return {std::move(location)};
}

Callee resolve_callee_name(Scope& scope, Position at, const std::string& name) {
    Variable* variable = find_variable(scope, at, name);
    const Type* type = variable ? variable->field->type : nullptr;
    if (type && type->kind == TypeKind::block) {
        return {location_of(at, *variable)};
    }
    if (scope.unit && is_refused_member(scope.catalog, *scope.unit, name)) {
        return {};
    }
    if (const auto* action = scope.unit ? find_action(scope.catalog, *scope.unit, name) : nullptr) {
        return {.action = action, .is_own_action = true};
    }

    Unit* unit = find_unit(scope, name);
    if (unit && unit->is_function()) {
        return {.function = declare_unit(scope.catalog, *unit, at) ? unit : nullptr};
    }
    if (auto standard = find_standard_function(name)) {
        return {.standard = std::move(standard)};
    }

    if (variable) {
        return require_instance(scope, location_of(at, *variable));
    }
    if (unit) {
        scope.diagnostics.error(at, fmt::format("'{}' is a type of block, not an instance", name),
                                fmt::format("declare 'My{0} : {0};' and call My{0}", name));
    } else {
        report_unknown_function(scope, at, name);
    }
    return {};
}

Callee resolve_callee(Scope& scope, const syntax::Expression& callee) {
    if (const auto* name = std::get_if<syntax::Name>(&callee.node)) {
        return resolve_callee_name(scope, callee.at, name->text);
    }

    if (const auto* member = std::get_if<syntax::Member>(&callee.node)) {
        // The base may be a list of globals, so what is wrong with it is left for the second look.
        Diagnostics ignored;
        Scope quiet{scope.catalog, ignored, scope.unit, scope.dialect};
        auto base = check_location(quiet, *member->base);
        if (base && base.place.type->kind == TypeKind::block) {
            Unit& unit = *scope.catalog.unit_of.at(base.place.type);
            if (is_refused_member(scope.catalog, unit, member->name)) {
                return {};
            }
            if (const auto* action = find_action(scope.catalog, unit, member->name)) {
                return {std::move(base), action};
            }
        }
    }
    return require_instance(scope, check_location(scope, callee));
}

/// The errors in the arguments are worth knowing, whatever was wrong with the callee.
void check_arguments_alone(Scope& scope, const syntax::Call& call) {
    for (const auto& argument : call.arguments) {
        if (std::holds_alternative<syntax::Binary>(argument.value->node)) {
            check_expression(scope, *argument.value);
        }
    }
}

/// Returns the result, which is empty if the function has none.
Location call_function(Scope& scope, Steps& steps, Position at, const syntax::Call& call,
                       Unit& function) {
    const Location frame{at, steps.wire(*function.type), function.pou->name};
    if (!function.frame) {
        function.frame = std::make_shared<const std::vector<std::byte>>(
            initial_image(scope.catalog, *function.type));
    }

    steps.add(ir::Initialise{frame.place, function.frame});
    wire_and_invoke(scope, steps, at, call, frame, function.body);

    const Variable* result = result_of(function);
    return result && result->field->type ? member_of(frame, *result->field) : Location{};
}

} // namespace

Value check_call_value(Scope& scope, Position at, const syntax::Call& call, const Type* expected) {
    const auto callee = resolve_callee(scope, *call.callee);
    if (callee.standard) {
        return call_standard_function(scope, at, call, *callee.standard, expected);
    }

    if (callee.function && result_of(*callee.function)) {
        Steps steps{scope.catalog, at};
        auto result = read(call_function(scope, steps, at, call, *callee.function));
        if (result) {
            result.code = steps.then(result.code);
        }
        return result;
    }

    if (callee.function || callee.action || callee.instance) {
        scope.diagnostics.error(at, "this call has no value",
                                callee.instance ? "call it as a statement, then read its outputs"
                                                : "call it as a statement");
    }
    check_arguments_alone(scope, call);
    return {};
}

void check_call_statement(Scope& scope, Steps& steps, Position at, const syntax::Call& call) {
    auto callee = resolve_callee(scope, *call.callee);
    if (callee.standard) {
        if (auto value = call_standard_function(scope, at, call, *callee.standard, nullptr)) {
            steps.add(ir::Evaluate{value.code});
        }
    } else if (callee.function) {
        call_function(scope, steps, at, call, *callee.function);
    } else if (callee.is_own_action) {
        if (!call.arguments.empty()) {
            scope.diagnostics.error(call.arguments.front().at, "an action takes no arguments here");
        }
        steps.add(ir::Invoke{callee.action, {.type = scope.unit->type}});
    } else if (callee.instance) {
        // A block that another one owns can still be called.
        callee.instance.read_only = {};
        callee.instance.place = steps.once(callee.instance.place);
        const auto* body = scope.catalog.unit_of.at(callee.instance.place.type)->body;
        wire_and_invoke(scope, steps, at, call, callee.instance,
                        callee.action ? callee.action : body);
    } else {
        check_arguments_alone(scope, call);
    }
}

} // namespace takt::check
