// `takt status`, `get`, `set`, `force`, `unforce`, `stop`, `start` and `reload`, which a running
// PLC carries out.
#pragma once

#include "cli/command.hpp"
#include "control/protocol.hpp"

namespace takt::cli {

struct RemoteOptions {
    std::string state;
    control::Request request;
};

int remote_command(const RemoteOptions& options);

/// Without a path, the PLC reads the file that it last loaded.
int reload_command(const std::string& state, const ProjectFile& project);

} // namespace takt::cli
