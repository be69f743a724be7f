// The program's entry: reads the arguments, and runs the command that they name.
#pragma once

namespace takt::cli {

/// Returns the exit status.
int run_command_line(int count, const char* const* arguments);

} // namespace takt::cli
