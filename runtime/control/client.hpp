// Talks to a running PLC. Any thread may call this.
#pragma once

#include "control/protocol.hpp"

namespace takt::control {

/// Throws InputError if no PLC answers in the state folder.
Reply ask(const std::string& folder, const Request& request);

} // namespace takt::control
