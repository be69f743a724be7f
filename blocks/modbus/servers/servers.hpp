// The blocks that serve: ModTcpServer, ModbusServer and ModbusGateway, and the server of
// `--modbus`. Any thread may call these.
#pragma once

#include "modbus/block.hpp"

namespace takt::field {

void declare_servers(Project& project);
void check_servers(const Executable& executable, Diagnostics& diagnostics);
std::unique_ptr<Family> make_servers(const Services& services);

} // namespace takt::field
