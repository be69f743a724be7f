// From a loaded project to machine code. Any thread may call these, several at once.
#pragma once

#include "base/diagnostics.hpp"
#include "model/executable.hpp"

namespace takt {

struct CompileOptions {
    enum class Code {
        none,        ///< Check and lay out only, which is all that `takt check` needs.
        unoptimised, ///< The plainest translation, against which tests compare the optimised one.
        optimised,
    };

    Code code = Code::optimised;
};

/// Checks names and types, lays out memory and generates code. Null if `diagnostics` has an error
/// afterwards. It may have one from loading already: the project is checked all the same, so that
/// the user sees every error in one go.
std::unique_ptr<Executable> compile(std::shared_ptr<const Project> project,
                                    Diagnostics& diagnostics, const CompileOptions& options = {});

} // namespace takt
