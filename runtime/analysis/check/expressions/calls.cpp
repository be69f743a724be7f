#include "analysis/check/expressions/calls.hpp"

#include "analysis/check/expressions/arguments.hpp"
#include "analysis/check/expressions/expressions.hpp"
#include "analysis/check/expressions/lvalues.hpp"
#include "analysis/check/expressions/standard_calls.hpp"
#include "analysis/check/functions/function_table.hpp"
#include "analysis/check/lookup.hpp"
#include "analysis/check/values/lvalue.hpp"
#include "analysis/ir/build.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::check {
namespace {

/// What the name in a call refers to. All members are empty after an error.
struct Callee {
    Lvalue instance;
    const ir::Routine* action = nullptr;
    bool is_own_action = false;
    Pou* function = nullptr;
    std::optional<StandardFunction> standard;
};

void report_unknown_function(CheckContext& context, Position at, const std::string& name) {
    for (const auto* feature : {"ADR", "REF", "__NEW", "__DELETE"}) {
        if (same_name(name, feature)) {
            context.diagnostics.error(at, fmt::format("not supported: pointers ({})", name),
                                      "pass the variable as VAR_IN_OUT");
            return;
        }
    }

    auto known = visible_names(context);
    std::ranges::copy(standard_function_names(), std::back_inserter(known));
    for (const auto& pou : context.tables.project.pous) {
        if (pou.kind == PouKind::function) {
            known.push_back(pou.name);
        }
    }

    const auto guess = did_you_mean(name, known);
    context.diagnostics.error(
        at, fmt::format("unknown function or instance '{}'", name),
        guess.empty() ? "if it is from a vendor's library, add a POU that stands in for it"
                      : guess);
}

Callee require_instance(CheckContext& context, Lvalue lvalue) {
    if (lvalue && lvalue.place.type->kind != TypeKind::block) {
        context.diagnostics.error(lvalue.at(), fmt::format("'{}' cannot be called", lvalue.name),
                                  fmt::format("it is {}, not a block", lvalue.place.type->name));
        return {};
    }
    return {std::move(lvalue)};
}

Callee resolve_callee_name(CheckContext& context, Position at, const std::string& name) {
    Variable* variable = find_variable(context, at, name);
    const Type* type = variable ? variable->field->type : nullptr;
    if (type && type->kind == TypeKind::block) {
        return {lvalue_of(at, *variable)};
    }
    if (context.pou && context.tables.pous.report_if_unsupported(*context.pou, name)) {
        return {};
    }
    if (const auto* action =
            context.pou ? context.tables.pous.use_action(*context.pou, name) : nullptr) {
        return {.action = action, .is_own_action = true};
    }

    Pou* pou = find_pou(context, name);
    if (pou && pou->is_function()) {
        return {.function = context.tables.resolver.resolve(*pou, at) ? pou : nullptr};
    }
    if (auto standard = find_standard_function(name)) {
        return {.standard = std::move(standard)};
    }

    if (variable) {
        return require_instance(context, lvalue_of(at, *variable));
    }
    if (pou) {
        context.diagnostics.error(at, fmt::format("'{}' is a type of block, not an instance", name),
                                  fmt::format("declare 'My{0} : {0};' and call My{0}", name));
    } else {
        report_unknown_function(context, at, name);
    }
    return {};
}

Callee resolve_callee(CheckContext& context, const syntax::Expression& callee) {
    if (const auto* name = std::get_if<syntax::Name>(&callee.node)) {
        return resolve_callee_name(context, callee.at, name->text);
    }

    if (const auto* member = std::get_if<syntax::Member>(&callee.node)) {
        // The base may be the name of a list of globals, which is not a variable. So errors are
        // ignored here; checking the whole callee below reports the real ones.
        Diagnostics ignored;
        CheckContext quiet{context.tables, ignored, context.pou, context.dialect};
        auto base = check_lvalue(quiet, *member->base);
        if (base && base.place.type->kind == TypeKind::block) {
            Pou& pou = context.tables.pous.of(*base.place.type);
            if (context.tables.pous.report_if_unsupported(pou, member->name)) {
                return {};
            }
            if (const auto* action = context.tables.pous.use_action(pou, member->name)) {
                return {std::move(base), action};
            }
        }
    }
    return require_instance(context, check_lvalue(context, callee));
}

/// Reports errors in the arguments of a call whose callee could not be resolved.
void check_arguments_for_errors(CheckContext& context, const syntax::Call& call) {
    for (const auto& argument : call.arguments) {
        if (std::holds_alternative<syntax::Binary>(argument.value->node)) {
            check_expression(context, *argument.value);
        }
    }
}

/// Returns the variable that holds the result. It is empty if the function has no result.
Lvalue call_function(CheckContext& context, StatementBuilder& builder, Position at,
                     const syntax::Call& call, Pou& function) {
    const Lvalue frame{builder.add_wire(*function.type), function.declared->name};
    if (!function.initial_frame) {
        function.initial_frame = std::make_shared<const std::vector<std::byte>>(
            context.tables.initial_values.image(*function.type));
    }

    builder.add(ir::Initialise{frame.place, function.initial_frame});
    bind_and_invoke(context, builder, at, call, frame, function.body);

    const Variable* result = function.result();
    return result && result->field->type ? member_of(frame, *result->field) : Lvalue{};
}

} // namespace

Value check_call_value(CheckContext& context, Position at, const syntax::Call& call,
                       const Type* expected) {
    const auto callee = resolve_callee(context, *call.callee);
    if (callee.standard) {
        return call_standard_function(context, at, call, *callee.standard, expected);
    }

    if (callee.function && callee.function->result()) {
        StatementBuilder builder{context.tables.memory, at};
        auto result = read(call_function(context, builder, at, call, *callee.function));
        if (result) {
            result.code = builder.finish_with(result.code);
        }
        return result;
    }

    if (callee.function || callee.action || callee.instance) {
        context.diagnostics.error(at, "this call has no value",
                                  callee.instance ? "call it as a statement, then read its outputs"
                                                  : "call it as a statement");
    }
    check_arguments_for_errors(context, call);
    return {};
}

void check_call_statement(CheckContext& context, StatementBuilder& builder, Position at,
                          const syntax::Call& call) {
    auto callee = resolve_callee(context, *call.callee);
    if (callee.standard) {
        if (auto value = call_standard_function(context, at, call, *callee.standard, nullptr)) {
            builder.add(ir::Evaluate{value.code});
        }
    } else if (callee.function) {
        call_function(context, builder, at, call, *callee.function);
    } else if (callee.is_own_action) {
        if (!call.arguments.empty()) {
            context.diagnostics.error(call.arguments.front().at,
                                      "an action takes no arguments here");
        }
        ir::Invoke invoke{callee.action, {.at = at, .type = context.pou->type}};
        for (const Field* pin : callee.action->references) {
            invoke.references.push_back(ir::place_of(at, *pin));
        }
        builder.add(std::move(invoke));
    } else if (callee.instance) {
        // An instance inside another block cannot be assigned from outside, but it can be called.
        callee.instance.read_only = {};
        callee.instance.place = builder.evaluate_once(callee.instance.place);
        const auto* body = context.tables.pous.of(*callee.instance.place.type).body;
        bind_and_invoke(context, builder, at, call, callee.instance,
                        callee.action ? callee.action : body);
    } else {
        check_arguments_for_errors(context, call);
    }
}

} // namespace takt::check
