#include "analysis/check/check.hpp"

#include "analysis/check/declarations/pous.hpp"
#include "analysis/check/declarations/types.hpp"
#include "analysis/check/declarations/variables.hpp"
#include "analysis/check/inference.hpp"
#include "analysis/check/native_instances.hpp"
#include "analysis/check/prologue.hpp"
#include "analysis/check/recursion.hpp"
#include "analysis/check/statements.hpp"
#include "analysis/check/tables/type_layout.hpp"
#include "base/names.hpp"

#include <set>

namespace takt::check {
namespace {

/// Whether resolving the global is certain to give no error. Such a global of an export is kept
/// even if nothing uses it, so that it can be watched or served.
bool cannot_fail(const syntax::Global& global) {
    const auto& variable = global.variable;
    const auto* named = std::get_if<syntax::NamedType>(&variable.type->node);
    return named && types::find(named->name) && !named->length && !named->subrange &&
           !variable.initial && variable.address.empty() && !global.on_demand.deferred.has_errors();
}

/// Runs the steps of the checker. It is also the Resolver, because it alone knows every layer.
class Checker final : private Resolver {
public:
    Checker(const Project& project, Diagnostics& diagnostics, Executable& executable,
            ir::Program& program)
        : executable_{executable},
          tables_{project, diagnostics, *this, executable.types, program} {}

    void run() {
        auto& diagnostics = tables_.diagnostics;
        resolve_required_declarations();
        check_tasks();
        check_pending_bodies();
        refuse_recursion(tables_.program, diagnostics);
        list_globals();
        if (diagnostics.has_errors()) {
            return;
        }

        for (Pou* pou : tables_.pous.with_bodies()) {
            add_prologue(tables_, *pou);
        }
        if (!diagnostics.has_errors()) {
            initialise_memory();
            list_native_instances(tables_, executable_);
        }
    }

private:
    void resolve(Variable& variable, Position used_at) override {
        resolve_variable(tables_, variable, used_at);
    }

    DeclaredType resolve(NamedType& type, Position used_at) override {
        return resolve_named_type(tables_, type, used_at);
    }

    bool resolve(Pou& pou, Position used_at) override { return resolve_pou(tables_, pou, used_at); }

    void infer_type(Variable& variable, Position used_at, Diagnostics& diagnostics) override {
        CheckContext context{tables_, diagnostics, variable.pou, variable.pou->dialect};
        infer_ahead(context, variable, used_at);
    }

    /// The declarations of libraries and exports are resolved later, and only if they are used.
    void resolve_required_declarations() {
        for (const auto& declared : tables_.project.types) {
            if (!declared.on_demand.enabled) {
                resolve(*tables_.types.find(declared.name), declared.at);
            }
        }
        for (auto& global : tables_.globals.all()) {
            if (!global.global->on_demand.enabled || cannot_fail(*global.global)) {
                resolve(global, global.declared->at);
            }
        }
        for (const auto& declared : tables_.project.pous) {
            if (!declared.on_demand.enabled && declared.origin == syntax::Pou::Origin::user) {
                Pou& pou = tables_.pous.entry_for(declared, declared.dialect);
                resolve(pou, declared.at);
                for (const auto& action : declared.actions) {
                    tables_.pous.use_action(pou, action.name);
                }
            }
        }
    }

    void check_tasks() {
        auto& program = tables_.program;
        for (const auto& task : tables_.project.tasks) {
            CheckContext context{tables_, tables_.diagnostics, nullptr, task.dialect};
            auto& routine =
                program.routines.emplace_back(task.settings.name, task.at, nullptr, true);
            routine.body = check_body(context, task.body);
            program.tasks.push_back(&routine);
            executable_.tasks.push_back(task.settings);
        }
    }

    /// Checking one body may queue others.
    void check_pending_bodies() {
        while (const auto pending = tables_.pous.take_pending_body()) {
            for (auto& variable : pending->pou->variables) {
                resolve(variable, variable.declared->at);
            }
            auto context = context_of(tables_, *pending->pou);
            pending->routine->body = check_body(context, *pending->statements);
        }
    }

    void list_globals() {
        std::set<std::string> names;
        for (const auto& global : tables_.globals.all()) {
            if (global.field->type) {
                tables_.program.globals.push_back(global.field);
                auto& listed = executable_.globals.emplace_back(*global.field);
                if (!names.insert(fold(listed.name)).second) {
                    listed.name = global.global->list + "_" + listed.name;
                }
            }
        }
        for (const Field* field : tables_.memory.bare_addresses()) {
            if (field->address.starts_with('%') && names.insert(field->name).second) {
                executable_.globals.push_back(*field);
            }
        }
    }

    void initialise_memory() {
        executable_.initial_memory.resize(align_up(tables_.memory.size(), memory_alignment));
        for (const Field* global : tables_.program.globals) {
            tables_.initial_values.initialise_global(*global, executable_.initial_memory);
        }
    }

    Executable& executable_;
    Tables tables_;
};

} // namespace

void check_project(const Project& project, Diagnostics& diagnostics, Executable& executable,
                   ir::Program& program) {
    Checker{project, diagnostics, executable, program}.run();
}

} // namespace takt::check
