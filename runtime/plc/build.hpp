// From a user's file to an Executable, with the built-in blocks. Any thread may call this.
#pragma once

#include "base/diagnostics.hpp"
#include "model/executable.hpp"

namespace takt {

struct ProjectFile {
    std::string path;
    std::optional<Dialect> dialect; ///< Overrides the one that the kind of file implies.
};

/// "takt" or "matiec"
std::string_view dialect_name(Dialect dialect);
std::optional<Dialect> dialect_named(std::string_view name);

enum class BuildGoal { check, run };

/// Null if `diagnostics` has an error afterwards. What was built only to be checked has no code.
std::shared_ptr<const Executable> build(const ProjectFile& file, Diagnostics& diagnostics,
                                        BuildGoal goal = BuildGoal::run);

} // namespace takt
