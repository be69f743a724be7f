// `takt map`: what a Modbus client finds at which address.
#pragma once

#include "cli/command.hpp"

namespace takt::cli {

struct MapOptions {
    ProjectFile project;
    bool csv = false;
};

int map_command(const MapOptions& options);

} // namespace takt::cli
