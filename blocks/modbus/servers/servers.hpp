// The blocks that serve: ModTcpServer, ModbusServer and ModbusGateway, and the server of
// `--modbus`. Any thread may call these.
#pragma once

#include "modbus/services.hpp"

namespace takt::modbus {

void declare_servers(Project& project);
void check_servers(const Executable& executable, Diagnostics& diagnostics);
std::unique_ptr<Role> make_servers(const Services& services);

} // namespace takt::modbus
