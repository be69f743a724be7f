#include "codegen/compile.hpp"

#include "analysis/analysis.hpp"
#include "codegen/link.hpp"
#include "codegen/object_code.hpp"

#include <stdexcept>

namespace takt {

std::unique_ptr<Executable> compile(std::shared_ptr<const Project> project,
                                    Diagnostics& diagnostics, const CompileOptions& options) {
    auto analysis = analyse(std::move(project), diagnostics);
    if (analysis.has_errors) {
        return nullptr;
    }

    auto& executable = analysis.executable;
    try {
        if (options.code != CompileOptions::Code::none) {
            auto code = codegen::generate_object_code(
                analysis, options.code == CompileOptions::Code::optimised);
            executable.code = codegen::link(code);
            executable.sites = std::move(code.sites);
        }
    } catch (const std::runtime_error& error) {
        diagnostics.error({}, std::string{"no machine code could be made: "} + error.what(),
                          "this is a fault in takt or its installation; please report it");
        return nullptr;
    }
    return std::make_unique<Executable>(std::move(executable));
}

} // namespace takt
