// What the commands share. Each runs on the main thread, writes its results to standard output and
// returns its exit status. It throws std::exception for an error that has no place in a file.
#pragma once

#include "plc/build.hpp"

namespace takt::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_usage = 2;

/// Prints the project's errors and warnings. Null if it has errors.
std::shared_ptr<const Executable> build_and_report(const ProjectFile& file,
                                                   BuildGoal goal = BuildGoal::run);

/// To standard output. Throws if that cannot be written.
void print(std::string_view text);

/// To standard error.
void complain(std::string_view text);

} // namespace takt::cli
