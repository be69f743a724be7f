// `takt run`: the PLC, until a signal or for a given time.
#pragma once

#include "cli/command.hpp"
#include "plc/options.hpp"
#include "web/options.hpp"

namespace takt::cli {

struct RunOptions {
    PlcOptions plc;
    web::Options web;
    std::optional<std::chrono::nanoseconds> duration;
};

int run_command(const RunOptions& options);

} // namespace takt::cli
