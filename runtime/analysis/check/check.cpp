#include "analysis/check/check.hpp"

#include "analysis/check/inference.hpp"
#include "analysis/check/initial_values.hpp"
#include "analysis/check/natives.hpp"
#include "analysis/check/places.hpp"
#include "analysis/check/recursion.hpp"
#include "analysis/check/statements.hpp"
#include "analysis/check/steps.hpp"
#include "analysis/check/type_specs.hpp"
#include "analysis/check/units.hpp"
#include "analysis/check/variables.hpp"
#include "base/names.hpp"

#include <set>

namespace takt::check {
namespace {

/// An export's global that nothing uses is still worth having, to be watched or served.
bool cannot_fail(const syntax::Global& global) {
    const auto& variable = global.variable;
    const auto* named = std::get_if<syntax::NamedType>(&variable.type->node);
    return named && types::find(named->name) && !named->length && !named->subrange &&
           !variable.initial && variable.address.empty() && !global.on_demand.deferred.has_errors();
}

void declare_all(Catalog& catalog) {
    for (const auto& declared : catalog.project.types) {
        if (!declared.on_demand.enabled) {
            resolve_named_type(catalog, catalog.types.at(fold(declared.name)), declared.at);
        }
    }
    for (auto& global : catalog.globals) {
        if (!global.global->on_demand.enabled || cannot_fail(*global.global)) {
            resolve_variable(catalog, global, global.declared->at);
        }
    }
    for (const auto& pou : catalog.project.pous) {
        if (!pou.on_demand.enabled && pou.origin == syntax::Pou::Origin::user) {
            Unit& unit = unit_for(catalog, pou, pou.dialect);
            declare_unit(catalog, unit, pou.at);
            for (const auto& action : pou.actions) {
                find_action(catalog, unit, action.name);
            }
        }
    }
}

void check_tasks(Catalog& catalog) {
    for (const auto& task : catalog.project.tasks) {
        Scope scope{catalog, catalog.diagnostics, nullptr, task.dialect};
        auto& routine =
            catalog.program.routines.emplace_back(task.settings.name, task.at, nullptr, true);
        routine.body = check_body(scope, task.body);
        catalog.program.tasks.push_back(&routine);
        catalog.executable.tasks.push_back(task.settings);
    }
}

void check_pending_bodies(Catalog& catalog) {
    while (!catalog.pending.empty()) {
        const auto [unit, statements, routine] = catalog.pending.front();
        catalog.pending.pop_front();

        auto scope = scope_of(catalog, *unit);
        for (auto& variable : unit->variables) {
            resolve_variable(catalog, variable, variable.declared->at);
        }
        routine->body = check_body(scope, *statements);
    }
}

void watch_edge(Scope& scope, Steps& steps, const Variable& input) {
    const Location trigger{input.declared->at, place_of(*input.trigger)};
    if (const Field* clock = find_member(scope, trigger.at, *trigger.place.type, "CLK")) {
        steps.assign(member_of(trigger, *clock).place, ir::load(place_of(*input.field)));
        steps.add(ir::Invoke{scope.catalog.unit_of.at(trigger.place.type)->body, trigger.place});
    }
}

/// What each call does before the body. Only now is it known whether ENO can ever be FALSE.
void add_prologue(Catalog& catalog, Unit& unit) {
    auto scope = scope_of(catalog, unit);
    Steps steps{catalog, unit.pou->at};
    if (unit.eno_can_be_false) {
        steps.assign(place_of(*unit.find("ENO")->field), ir::boolean(true));
    }

    for (auto& variable : unit.variables) {
        if (variable.is_inferred()) {
            adopt_type(catalog, variable, value_of(unit.pou->at, ir::boolean(false)));
        }

        const Field& field = *variable.field;
        if (field.section == Section::temporary && !unit.is_function()) {
            catalog.count_temporary(field.at, *field.type);
            auto image = initial_image(catalog, *field.type, &field);
            steps.add(ir::Initialise{place_of(field),
                                     std::make_shared<std::vector<std::byte>>(std::move(image))});
        }
        if (variable.trigger) {
            watch_edge(scope, steps, variable);
        }
    }

    steps.append(std::move(unit.body->body));
    unit.body->body = steps.take();
}

void lay_out_memory(Catalog& catalog) {
    auto& executable = catalog.executable;
    executable.initial_memory.resize(align_up(catalog.memory_size, memory_alignment));

    std::set<std::string> names;
    for (const auto& global : catalog.globals) {
        if (global.field->type) {
            initialise_global(catalog, *global.field, executable.initial_memory);
            auto& listed = executable.globals.emplace_back(*global.field);
            if (!names.insert(fold(listed.name)).second) {
                listed.name = global.global->list + "_" + listed.name;
            }
        }
    }
    for (const auto& [key, field] : catalog.bare_addresses) {
        if (field->address.starts_with('%') && names.insert(field->name).second) {
            executable.globals.push_back(*field);
        }
    }
}

} // namespace

void check_project(const Project& project, Diagnostics& diagnostics, Executable& executable,
                   ir::Program& program) {
    Catalog catalog{project, diagnostics, executable, program};
    declare_all(catalog);
    check_tasks(catalog);
    check_pending_bodies(catalog);
    refuse_recursion(program, diagnostics);
    if (diagnostics.has_errors()) {
        return;
    }

    for (auto& [key, unit] : catalog.units) {
        if (unit.body) {
            add_prologue(catalog, unit);
        }
    }
    if (!diagnostics.has_errors()) {
        lay_out_memory(catalog);
        list_native_instances(catalog);
    }
}

} // namespace takt::check
