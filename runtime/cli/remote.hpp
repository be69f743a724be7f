// `takt status`, `get`, `set`, `force`, `unforce`, `stop`, `start` and `reload`, which a running
// PLC carries out.
#pragma once

#include "control/protocol.hpp"

namespace takt::cli {

struct RemoteOptions {
    std::string state;
    control::Request request;
};

int remote_command(RemoteOptions options);

} // namespace takt::cli
