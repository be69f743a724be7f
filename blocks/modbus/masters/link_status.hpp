// A link as the status snapshot shows it. I/O thread only.
#pragma once

#include "modbus/status.hpp"
#include "modbus/transport/link.hpp"

namespace takt::modbus {

LinkStatus status_of(const Link& link);

} // namespace takt::modbus
