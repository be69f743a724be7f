#include "analysis/check/declarations/initial_values.hpp"

#include "analysis/check/expressions/expressions.hpp"
#include "analysis/check/lookup.hpp"
#include "analysis/check/values/implicit_conversions.hpp"
#include "analysis/ir/build.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

/// The nested form `[[1, 2], [3, 4]]` gives the rows of an array of several dimensions.
void add_elements(CheckContext& context, Position at, const syntax::ArrayValue& values,
                  const Type& type, std::uint64_t& next, Initial& initial) {
    for (const auto& run : values.runs) {
        const auto* row = run.value ? std::get_if<syntax::ArrayValue>(&run.value->node) : nullptr;
        if (row && run.count == 1 && type.element->kind != TypeKind::array) {
            add_elements(context, run.value->at, *row, type, next, initial);
            continue;
        }

        if (run.count > type.element_count() - next) {
            context.diagnostics.error(run.value ? run.value->at : at,
                                      fmt::format("too many initial values for {}", type.name),
                                      fmt::format("it has {} elements", type.element_count()));
            return;
        }
        if (run.value) {
            initial.parts.push_back({.first = next,
                                     .count = run.count,
                                     .value = check_initial(context, *run.value, *type.element)});
        }
        next += run.count;
    }
}

Initial check_members(CheckContext& context, const syntax::StructValue& values, const Type& type) {
    Initial initial;
    for (const auto& member : values.members) {
        const Field* field = find_member(context, member.at, type, member.pin);
        if (!field) {
            continue;
        }
        if (field->storage != Field::Storage::inside || field->constant ||
            field->type->kind == TypeKind::data) {
            context.diagnostics.error(
                member.at, fmt::format("'{}' cannot be given an initial value here", field->name));
            continue;
        }
        initial.parts.push_back(
            {.field = field, .value = check_initial(context, *member.value, *field->type)});
    }
    return initial;
}

} // namespace

Initial check_initial(CheckContext& context, const syntax::Expression& expression,
                      const Type& type) {
    const auto* elements = std::get_if<syntax::ArrayValue>(&expression.node);
    const auto* members = std::get_if<syntax::StructValue>(&expression.node);
    const bool has_members = type.kind == TypeKind::structure || type.kind == TypeKind::block;

    if (elements && type.kind == TypeKind::array) {
        Initial initial;
        std::uint64_t next = 0;
        add_elements(context, expression.at, *elements, type, next, initial);
        return initial;
    }
    if (members && has_members) {
        return check_members(context, *members, type);
    }
    if (std::holds_alternative<syntax::Invalid>(expression.node)) {
        return {};
    }
    if (elements || members || has_members || type.kind == TypeKind::array) {
        context.diagnostics.error(expression.at,
                                  fmt::format("this is no initial value for {}", type.name),
                                  type.kind == TypeKind::array ? "write it as [1, 2, 3]"
                                  : has_members                ? "write it as (Name := value)"
                                                               : "give a single value");
        return {};
    }

    const auto code = coerce(context, check_expression(context, expression, &type), type);
    if (!code || !require_constant(context, expression.at, *code)) {
        return {};
    }
    return {ir::bytes_of(*code, type)};
}

void set_initial(CheckContext& context, const Field& field,
                 const syntax::ExpressionPtr& expression) {
    if (expression) {
        context.tables.initial_values.set(field, check_initial(context, *expression, *field.type));
    }
}

} // namespace takt::check
