// ModbusRead, ModbusWrite and ModbusRequest: the master blocks that need no profile.
#pragma once

#include "modbus/masters/master_block.hpp"

namespace takt::modbus {

void declare_plain_blocks(Project& project);

/// Null for any other type.
std::unique_ptr<MasterBlock> make_plain_block(std::string_view type);

} // namespace takt::modbus
