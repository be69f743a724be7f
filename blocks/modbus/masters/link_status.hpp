// A link as the status snapshot shows it. I/O thread only.
#pragma once

#include "modbus/status.hpp"
#include "modbus/transport/link.hpp"

namespace takt::field {

LinkStatus status_of(const io::Link& link);

} // namespace takt::field
