#include "analysis/check/declarations/pous.hpp"

#include "analysis/check/declarations/variables.hpp"
#include "analysis/check/tables/type_layout.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::check {
namespace {

Variable& add_variable(Tables& tables, Pou& pou, const syntax::Variable& declared) {
    auto& variable = pou.variables.emplace_back(&declared, nullptr, &pou);
    const auto [first, added] = pou.by_name.emplace(fold(declared.name), &variable);
    if (!added) {
        report_duplicate(tables.diagnostics, declared.name, declared.at,
                         first->second->declared->at);
    }
    return variable;
}

Variable& add_implied(Tables& tables, Pou& pou, std::string name, Section section,
                      syntax::TypeSpecPtr type, syntax::ExpressionPtr initial = {}) {
    return add_variable(tables, pou,
                        pou.implied.emplace_back(pou.declared->at, std::move(name), section,
                                                 std::move(type), std::move(initial)));
}

/// Adds the names that CODESYS and TwinCAT use for the pins of the standard blocks.
void add_vendor_pin_names(Pou& pou) {
    constexpr std::pair<const char*, const char*> names[] = {
        {"RESET", "R"}, {"RESET1", "R1"}, {"SET", "S"}, {"SET1", "S1"}, {"LOAD", "LD"}};
    for (const auto& [theirs, standard] : names) {
        if (Variable* pin = pou.find(standard)) {
            pou.by_name.emplace(theirs, pin);
        }
    }
}

void list_variables(Tables& tables, Pou& pou) {
    const auto& declaration = *pou.declared;
    const bool is_native = declaration.origin == syntax::Pou::Origin::native;
    const auto named = [&](std::string type) {
        return syntax::make_type(declaration.at, syntax::NamedType{std::move(type)});
    };
    const auto literal = [&](bool value) {
        return syntax::make_expression(declaration.at, syntax::Literal{value});
    };

    if (declaration.result) {
        add_implied(tables, pou, declaration.name, Section::output, declaration.result);
    }
    for (const auto& declared : declaration.variables) {
        add_variable(tables, pou, declared);
        if (declared.edge != syntax::Edge::none) {
            add_implied(tables, pou, "__edge_" + declared.name, Section::local,
                        named(declared.edge == syntax::Edge::rising ? "R_TRIG" : "F_TRIG"));
        }
    }

    if (declaration.origin == syntax::Pou::Origin::library) {
        add_vendor_pin_names(pou);
    }
    if (is_native && !pou.find("EN")) {
        add_implied(tables, pou, "EN", Section::input, named("BOOL"), literal(true));
    }
    if (pou.find("ENO")) {
        pou.eno_can_be_false = true;
    } else {
        add_implied(tables, pou, "ENO", Section::output, named("BOOL"), literal(!is_native));
    }
}

void create_fields(Tables& tables, Pou& pou) {
    // The vector must never move: the rest of the compiler knows a field by its address.
    pou.type->fields.reserve(pou.variables.size());
    for (auto& variable : pou.variables) {
        const bool is_wire = variable.declared->section == Section::wire;
        variable.field =
            is_wire ? &tables.program.fields.emplace_back() : &pou.type->fields.emplace_back();
        variable.field->name = variable.declared->name;
        variable.field->section = variable.declared->section;
    }

    for (auto& variable : pou.variables) {
        if (variable.declared->edge != syntax::Edge::none) {
            variable.trigger = pou.find("__edge_" + variable.declared->name)->field;
        }
    }
}

void require_boolean(Tables& tables, const Variable* variable) {
    if (variable && variable->field->type && variable->field->type != &types::boolean) {
        tables.diagnostics.error(variable->declared->at,
                                 fmt::format("'{}' must be a BOOL", variable->field->name));
        variable->field->type = nullptr;
    }
}

/// The widest fields come first. That leaves no gaps, so more instances fit in the cache. Large
/// fields come last, so that short instructions can reach the others.
void lay_out_instance(Tables& tables, Pou& pou) {
    std::vector<Field*> order;
    for (auto& field : pou.type->fields) {
        const bool is_inside =
            field.storage == Field::Storage::inside || field.storage == Field::Storage::reference;
        if (is_inside && field.section != Section::external) {
            order.push_back(&field);
        }
    }

    std::ranges::stable_sort(order, std::greater{}, [](const Field* field) {
        const bool is_sized = field->type && field->storage == Field::Storage::inside;
        const Type& room = is_sized ? *field->type : types::lword;
        return is_large(room) ? 0 : room.alignment;
    });
    lay_out(tables.diagnostics, pou.declared->at, *pou.type, order);
}

} // namespace

bool resolve_pou(Tables& tables, Pou& pou, Position used_at) {
    const auto& declaration = *pou.declared;
    const bool is_usable = !declaration.on_demand.deferred.has_errors();
    if (pou.resolution == Resolution::in_progress) {
        tables.diagnostics.error(used_at, fmt::format("'{}' contains itself", declaration.name),
                                 "a POU cannot be recursive");
    }
    if (pou.resolution != Resolution::pending) {
        return pou.resolution == Resolution::done && is_usable;
    }

    pou.resolution = Resolution::in_progress;
    tables.diagnostics.add(declaration.on_demand.deferred);

    const auto suffix = pou.any_int == &types::int_ ? "" : "_" + pou.any_int->name;
    Type& type = tables.types.add({.kind = TypeKind::block,
                                   .name = declaration.name + suffix,
                                   .native = declaration.origin == syntax::Pou::Origin::native});
    tables.pous.set_type(pou, type);

    for (const auto& action : declaration.actions) {
        pou.actions.try_emplace(fold(action.name), &action);
    }
    list_variables(tables, pou);
    create_fields(tables, pou);

    // Externals take no room in the instance, so they are resolved later. This lets two blocks each
    // refer to the other's instance.
    for (auto& variable : pou.variables) {
        if (variable.declared->section != Section::external) {
            resolve_variable(tables, variable, variable.declared->at);
        }
        if (variable.trigger) {
            require_boolean(tables, &variable);
        }
    }
    require_boolean(tables, pou.find("EN"));
    require_boolean(tables, pou.find("ENO"));
    lay_out_instance(tables, pou);

    if (!pou.type->native) {
        tables.pous.queue_body(pou);
    }
    pou.resolution = Resolution::done;
    return is_usable;
}

} // namespace takt::check
