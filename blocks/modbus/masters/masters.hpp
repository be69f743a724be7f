// The blocks that poll: ModbusRead, ModbusWrite, ModbusRequest and the devices.
#pragma once

#include "modbus/services.hpp"

namespace takt::modbus {

void declare_masters(Project& project, Diagnostics& diagnostics);
void check_masters(const Executable& executable, Diagnostics& diagnostics);
std::unique_ptr<Role> make_masters(const Services& services);

} // namespace takt::modbus
