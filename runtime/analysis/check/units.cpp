#include "analysis/check/units.hpp"

#include "analysis/check/type_specs.hpp"
#include "analysis/check/variables.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::check {
namespace {

bool is_generic(const syntax::Pou& pou) {
    return pou.origin == syntax::Pou::Origin::library &&
           std::ranges::any_of(pou.variables, [](const syntax::Variable& variable) {
               const auto* named = std::get_if<syntax::NamedType>(&variable.type->node);
               return named && named->name == "ANY_INT";
           });
}

Variable& add_variable(Catalog& catalog, Unit& unit, const syntax::Variable& declared) {
    auto& variable = unit.variables.emplace_back(&declared, nullptr, &unit);
    const auto [first, added] = unit.by_name.emplace(fold(declared.name), &variable);
    if (!added) {
        report_duplicate(catalog.diagnostics, declared.name, declared.at,
                         first->second->declared->at);
    }
    return variable;
}

Variable& add_implied(Catalog& catalog, Unit& unit, std::string name, Section section,
                      syntax::TypeSpecPtr type, syntax::ExpressionPtr initial = {}) {
    return add_variable(catalog, unit,
                        unit.implied.emplace_back(unit.pou->at, std::move(name), section,
                                                  std::move(type), std::move(initial)));
}

/// What CODESYS and TwinCAT call the pins of the standard blocks.
void add_vendor_pin_names(Unit& unit) {
    constexpr std::pair<const char*, const char*> names[] = {
        {"RESET", "R"}, {"RESET1", "R1"}, {"SET", "S"}, {"SET1", "S1"}, {"LOAD", "LD"}};
    for (const auto& [theirs, standard] : names) {
        if (Variable* pin = unit.find(standard)) {
            unit.by_name.emplace(theirs, pin);
        }
    }
}

/// `Tc2_Standard.TON` is the standard's TON.
std::string without_standard_library(std::string key) {
    const bool is_standard = key.starts_with("STANDARD.") || key.starts_with("TC2_STANDARD.");
    return is_standard ? key.substr(key.find('.') + 1) : std::move(key);
}

void list_variables(Catalog& catalog, Unit& unit) {
    const auto& pou = *unit.pou;
    const bool is_native = pou.origin == syntax::Pou::Origin::native;
    const auto named = [&](std::string type) {
        return syntax::make_type(pou.at, syntax::NamedType{std::move(type)});
    };
    const auto literal = [&](bool value) {
        return syntax::make_expression(pou.at, syntax::Literal{value});
    };

    if (is_native) {
        // Its index in Executable::natives. Being first and widest, it is at offset 0.
        add_implied(catalog, unit, "__native", Section::local, named("ULINT"));
    }
    if (pou.result) {
        add_implied(catalog, unit, pou.name, Section::output, pou.result);
    }
    for (const auto& declared : pou.variables) {
        add_variable(catalog, unit, declared);
        if (declared.edge != syntax::Edge::none) {
            add_implied(catalog, unit, "__edge_" + declared.name, Section::local,
                        named(declared.edge == syntax::Edge::rising ? "R_TRIG" : "F_TRIG"));
        }
    }

    if (pou.origin == syntax::Pou::Origin::library) {
        add_vendor_pin_names(unit);
    }
    if (is_native && !unit.find("EN")) {
        add_implied(catalog, unit, "EN", Section::input, named("BOOL"), literal(true));
    }
    if (unit.find("ENO")) {
        unit.eno_can_be_false = true;
    } else {
        add_implied(catalog, unit, "ENO", Section::output, named("BOOL"), literal(!is_native));
    }
}

void create_fields(Catalog& catalog, Unit& unit) {
    // The vector must never move: the rest of the compiler knows a field by its address.
    unit.type->fields.reserve(unit.variables.size());
    for (auto& variable : unit.variables) {
        const bool is_wire = variable.declared->section == Section::wire;
        variable.field =
            is_wire ? &catalog.program.fields.emplace_back() : &unit.type->fields.emplace_back();
        variable.field->name = variable.declared->name;
        variable.field->section = variable.declared->section;
    }

    for (auto& variable : unit.variables) {
        if (variable.declared->edge != syntax::Edge::none) {
            variable.trigger = unit.find("__edge_" + variable.declared->name)->field;
        }
    }
}

void require_boolean(Catalog& catalog, const Variable* variable) {
    if (variable && variable->field->type && variable->field->type != &types::boolean) {
        catalog.diagnostics.error(variable->declared->at,
                                  fmt::format("'{}' must be a BOOL", variable->field->name));
        variable->field->type = nullptr;
    }
}

/// Widest first, which leaves no gaps, so that more instances fit in the cache. What is large comes
/// last, so that the rest is within reach of short instructions.
void lay_out_instance(Catalog& catalog, Unit& unit) {
    std::vector<Field*> order;
    for (auto& field : unit.type->fields) {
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
    lay_out(catalog.diagnostics, unit.pou->at, *unit.type, order);
}

ir::Routine* queue_body(Catalog& catalog, Unit& unit, std::string name, Position at,
                        const syntax::Statements& statements) {
    auto& routine = catalog.program.routines.emplace_back(
        std::move(name), at, unit.type, unit.pou->kind == PouKind::program,
        unit.pou->origin == syntax::Pou::Origin::library);
    catalog.pending.push_back({&unit, &statements, &routine});
    return &routine;
}

} // namespace

Unit* find_unit(Scope& scope, std::string_view name) {
    auto& catalog = scope.catalog;
    const auto key = without_standard_library(fold(name));

    const auto users = catalog.user_pous.find(key);
    if (users != catalog.user_pous.end() && !scope.in_library()) {
        return &unit_for(catalog, *users->second, users->second->dialect);
    }
    if (const auto found = catalog.built_in_pous.find(key); found != catalog.built_in_pous.end()) {
        return &unit_for(catalog, *found->second, scope.dialect);
    }

    const auto split = key.rfind('_');
    const auto generic = catalog.built_in_pous.find(key.substr(0, split));
    if (generic == catalog.built_in_pous.end() || !is_generic(*generic->second)) {
        return nullptr;
    }
    const Type* type = types::find(std::string_view{key}.substr(split + 1));
    return type && type->is_integer() ? &unit_for(catalog, *generic->second, scope.dialect, type)
                                      : nullptr;
}

Unit& unit_for(Catalog& catalog, const syntax::Pou& pou, Dialect dialect, const Type* any_int) {
    if (pou.origin == syntax::Pou::Origin::native) {
        dialect = Dialect::takt;
    }
    if (!any_int) {
        any_int = &types::int_;
    }
    return catalog.units.try_emplace({&pou, dialect, any_int}, &pou, dialect, any_int)
        .first->second;
}

bool declare_unit(Catalog& catalog, Unit& unit, Position used_at) {
    const auto& pou = *unit.pou;
    const bool is_usable = !pou.on_demand.deferred.has_errors();
    if (unit.progress == Progress::under_way) {
        catalog.diagnostics.error(used_at, fmt::format("'{}' contains itself", pou.name),
                                  "a POU cannot be recursive");
    }
    if (unit.progress != Progress::waiting) {
        return unit.progress == Progress::done && is_usable;
    }

    unit.progress = Progress::under_way;
    catalog.diagnostics.add(pou.on_demand.deferred);

    const auto suffix = unit.any_int == &types::int_ ? "" : "_" + unit.any_int->name;
    unit.type = &catalog.add_type({.kind = TypeKind::block,
                                   .name = pou.name + suffix,
                                   .native = pou.origin == syntax::Pou::Origin::native});
    catalog.unit_of[unit.type] = &unit;

    for (const auto& action : pou.actions) {
        unit.actions.try_emplace(fold(action.name), &action);
    }
    list_variables(catalog, unit);
    create_fields(catalog, unit);

    // Externals take no room and can wait, so two blocks may each name the other's instance.
    for (auto& variable : unit.variables) {
        if (variable.declared->section != Section::external) {
            resolve_variable(catalog, variable, variable.declared->at);
        }
        if (variable.trigger) {
            require_boolean(catalog, &variable);
        }
    }
    require_boolean(catalog, unit.find("EN"));
    require_boolean(catalog, unit.find("ENO"));
    lay_out_instance(catalog, unit);

    if (!unit.type->native) {
        unit.body = queue_body(catalog, unit, unit.type->name, pou.at, pou.body);
    }
    unit.progress = Progress::done;
    return is_usable;
}

const ir::Routine* find_action(Catalog& catalog, Unit& unit, std::string_view name) {
    const auto found = unit.actions.find(fold(name));
    if (found == unit.actions.end()) {
        return nullptr;
    }

    auto& [action, routine] = found->second;
    if (!routine) {
        catalog.diagnostics.add(action->deferred);
        routine = queue_body(catalog, unit, unit.pou->name + "." + action->name, action->at,
                             action->body);
    }
    return routine;
}

bool is_refused_member(Catalog& catalog, const Unit& unit, std::string_view name) {
    const auto found = unit.actions.find(fold(name));
    if (found == unit.actions.end() || !found->second.declared->deferred.has_errors()) {
        return false;
    }
    catalog.diagnostics.add(found->second.declared->deferred);
    return true;
}

Variable* result_of(const Unit& function) {
    return function.pou->result ? function.find(function.pou->name) : nullptr;
}

} // namespace takt::check
