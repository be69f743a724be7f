#include "analysis/analysis.hpp"

#include "analysis/check/check.hpp"
#include "analysis/passes/area_writes.hpp"

namespace takt {
namespace {

/// The passes, in order. Each reads the IR and the results of earlier passes, and adds a result.
void run_passes(Analysis& analysis) {
    analysis.effects = passes::Effects{analysis.program};
    analysis.executable.area_writes = passes::find_area_writes(analysis.effects);

    // The passes below need IR that is complete.
    if (!analysis.has_errors) {
        analysis.aliases = passes::Aliases{analysis.effects};
        analysis.loops = passes::analyse_loops(analysis.effects, analysis.aliases);
    }
}

} // namespace

Analysis analyse(std::shared_ptr<const Project> project, Diagnostics& diagnostics) {
    Analysis analysis;
    auto& executable = analysis.executable;
    executable.project = std::move(project);

    check::check_project(*executable.project, diagnostics, executable, analysis.program);
    analysis.has_errors = diagnostics.has_errors();
    run_passes(analysis);
    return analysis;
}

} // namespace takt
