// The master blocks of one program, each made ready to run and with what it will ask for. Any
// thread but the scan thread may make one.
#pragma once

#include "modbus/masters/master_block.hpp"
#include "modbus/profiles/catalog.hpp"

namespace takt::modbus {

struct MasterInfo {
    const NativeInstance* instance = nullptr;
    std::unique_ptr<MasterBlock> block;
    Preview preview;
    std::optional<DeviceKind> device; ///< What it polls, if it has a profile.
};

std::vector<MasterInfo> list_masters(const Executable& executable);

} // namespace takt::modbus
