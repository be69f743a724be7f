#include "codegen/compile.hpp"

#include "analysis/check/check.hpp"
#include "codegen/codegen.hpp"

#include <stdexcept>

namespace takt {

std::unique_ptr<Executable> compile(std::shared_ptr<const Project> project,
                                    Diagnostics& diagnostics, const CompileOptions& options) {
    auto executable = std::make_unique<Executable>();
    executable->project = std::move(project);

    ir::Program program;
    check::check_project(*executable->project, diagnostics, *executable, program);
    if (diagnostics.has_errors()) {
        return nullptr;
    }

    try {
        if (options.code != CompileOptions::Code::none) {
            codegen::generate_code(program, *executable,
                                   options.code == CompileOptions::Code::optimised);
        }
    } catch (const std::runtime_error& error) {
        diagnostics.error({}, std::string{"no machine code could be made: "} + error.what(),
                          "this is a fault in takt or its installation; please report it");
        return nullptr;
    }
    return executable;
}

} // namespace takt
