// The family of the blocks that poll: ModbusRead, ModbusWrite, ModbusRequest and the devices.
#pragma once

#include "modbus/block.hpp"

namespace takt::field {

void declare_masters(Project& project, Diagnostics& diagnostics);
void check_masters(const Executable& executable, Diagnostics& diagnostics);
std::unique_ptr<Family> make_masters(const Services& services);

} // namespace takt::field
