// `takt check`: reports all that is wrong with a project, and runs nothing.
#pragma once

#include "cli/command.hpp"

namespace takt::cli {

int check_command(const ProjectFile& project);

} // namespace takt::cli
