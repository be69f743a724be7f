// Finds inputs of device blocks that the program sets but that cannot be written, or that may reach
// another channel. Any thread may call this.
#pragma once

#include "base/diagnostics.hpp"
#include "model/executable.hpp"

namespace takt::modbus {

void check_devices(const Executable& executable, Diagnostics& diagnostics);

} // namespace takt::modbus
