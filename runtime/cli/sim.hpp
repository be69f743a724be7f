// `takt sim`: runs a project in virtual time, prints a trace, and compares it with another.
#pragma once

#include "cli/command.hpp"

namespace takt::cli {

struct SimOptions {
    ProjectFile project;
    std::uint64_t scans = 0;        ///< If 0, up to the last row of `expect`.
    std::vector<std::string> watch; ///< Each is a list of names.
    std::string inputs;
    std::string expect;
    std::string encoding;
    double tolerance = 0;
    bool last = false;
};

int sim_command(const SimOptions& options);

} // namespace takt::cli
