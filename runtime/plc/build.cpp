#include "plc/build.hpp"

#include "base/names.hpp"
#include "codegen/compile.hpp"
#include "library/library.hpp"
#include "load/load.hpp"
#include "modbus/fieldbus.hpp"

namespace takt {
namespace {

/// A file of POUs alone is worth checking, but there is nothing in it to run.
void check_for_tasks(const Executable& executable, const ProjectFile& file, BuildGoal goal,
                     Diagnostics& diagnostics) {
    if (executable.tasks.empty()) {
        diagnostics.add({
            .severity = goal == BuildGoal::run ? Severity::error : Severity::warning,
            .file = file.path,
            .message = "there is no task, so nothing would run",
            .hint = "add a CONFIGURATION, or a project file with a <task> and this as a <source>",
        });
    }
}

} // namespace

std::string_view dialect_name(Dialect dialect) {
    return dialect == Dialect::takt ? "takt" : "matiec";
}

std::optional<Dialect> dialect_named(std::string_view name) {
    for (const auto dialect : {Dialect::takt, Dialect::matiec}) {
        if (same_name(name, dialect_name(dialect))) {
            return dialect;
        }
    }
    return std::nullopt;
}

std::shared_ptr<const Executable> build(const ProjectFile& file, Diagnostics& diagnostics,
                                        BuildGoal goal) {
    auto project = std::make_shared<Project>(load_project(file.path, diagnostics, {file.dialect}));
    blocks::add_library(*project, diagnostics);
    field::declare_blocks(*project, diagnostics);

    using Code = CompileOptions::Code;
    const auto code = goal == BuildGoal::run ? Code::optimised : Code::none;
    std::shared_ptr<const Executable> executable = compile(project, diagnostics, {code});
    if (executable) {
        field::check_blocks(*executable, diagnostics);
        check_for_tasks(*executable, file, goal, diagnostics);
    }
    return diagnostics.has_errors() ? nullptr : executable;
}

} // namespace takt
