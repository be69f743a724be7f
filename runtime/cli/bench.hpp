// `takt bench`: how long a project takes to load and to scan on this machine.
#pragma once

#include "cli/command.hpp"

namespace takt::cli {

struct BenchOptions {
    ProjectFile project;
    std::uint64_t scans = 10'000;
    bool json = false;
};

int bench_command(const BenchOptions& options);

} // namespace takt::cli
