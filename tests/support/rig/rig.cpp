#include "rig/rig.hpp"

#include "library/library.hpp"
#include "load/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace takt::test {
namespace {

std::string text_of(const Sketch& sketch) {
    return fmt::format("PROGRAM Sketch VAR {} END_VAR\n{}\nEND_PROGRAM\n{}\n"
                       "CONFIGURATION Plant VAR_GLOBAL {} END_VAR\n"
                       "TASK Cyclic(INTERVAL := T#10ms, PRIORITY := 0);\n"
                       "PROGRAM Main WITH Cyclic : Sketch;\n"
                       "END_CONFIGURATION\n",
                       sketch.variables, sketch.body, sketch.pous, sketch.globals);
}

std::unique_ptr<Executable> build(const std::string& file_name, std::string_view text,
                                  std::optional<Dialect> dialect, CompileOptions options,
                                  Diagnostics& diagnostics) {
    auto project =
        std::make_shared<Project>(load_project_text(file_name, text, diagnostics, {dialect}));
    blocks::add_library(*project, diagnostics);
    return compile(project, diagnostics, options);
}

std::unique_ptr<Executable> build_or_throw(const std::string& file_name, std::string_view text,
                                           std::optional<Dialect> dialect, CompileOptions options) {
    Diagnostics diagnostics;
    auto executable = build(file_name, text, dialect, options, diagnostics);
    if (!executable) {
        throw std::runtime_error{diagnostics.render()};
    }
    return executable;
}

} // namespace

Diagnostics diagnose(const Sketch& sketch) {
    Diagnostics diagnostics;
    build("sketch.st", text_of(sketch), sketch.dialect, {CompileOptions::Code::none}, diagnostics);
    return diagnostics;
}

Rig::Rig(const Sketch& sketch, CompileOptions options)
    : Rig{"sketch.st", text_of(sketch), sketch.dialect, options} {}

Rig::Rig(const std::string& file_name, std::string_view text, std::optional<Dialect> dialect,
         CompileOptions options)
    : executable_{build_or_throw(file_name, text, dialect, options)},
      symbols_{*executable_},
      application_{executable_},
      divisions_by_zero_(executable_->sites.size()) {}

std::optional<Fault> Rig::scan() {
    return scan_at(next_time_);
}

std::optional<Fault> Rig::scan_at(std::chrono::nanoseconds time) {
    next_time_ = time + std::chrono::milliseconds{10};
    const ScanContext context{
        memory(), time, std::chrono::steady_clock::now() + watchdog, {}, divisions_by_zero_};
    for (std::size_t task = 0; task < executable_->tasks.size(); ++task) {
        if (const auto fault = executable_->code->run(task, context)) {
            return fault;
        }
    }
    return std::nullopt;
}

std::string Rig::get(std::string_view path) const {
    const auto symbol = find(path);
    return symbol.text(&memory()[symbol.offset]);
}

void Rig::set(std::string_view path, std::string_view value) {
    find(path).patch(value).apply(memory());
}

std::string Rig::get_all(std::initializer_list<std::string_view> paths) const {
    std::string values;
    for (const auto path : paths) {
        values += (values.empty() ? "" : " ") + get(path);
    }
    return values;
}

std::uint64_t Rig::divisions_by_zero() const {
    return std::accumulate(divisions_by_zero_.begin(), divisions_by_zero_.end(), std::uint64_t{0});
}

Symbol Rig::find(std::string_view path) const {
    const auto program = std::ranges::find(executable_->globals, "Main", &Field::name);
    const bool is_the_programs =
        program != executable_->globals.end() &&
        program->type->find_field(path.substr(0, path.find_first_of(".[")));
    return symbols_.find_leaf((is_the_programs ? "Main." : "") + std::string{path});
}

} // namespace takt::test
