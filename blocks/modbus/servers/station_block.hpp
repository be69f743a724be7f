// The scan's side of a ModbusServer or a ModbusGateway: its inputs become a station's settings, and
// the station's news its outputs.
#pragma once

#include "io/process_image.hpp"
#include "modbus/block.hpp"

namespace takt::field {

/// Both outlive the block's retirement. `links` names those of the program that is being bound.
struct StationContext {
    const Services& services;
    io::ProcessImage& image;
    const Links& links;
};

std::shared_ptr<Block> make_modbus_server(const NativeInstance& instance, const Project& project,
                                          const StationContext& context);
std::shared_ptr<Block> make_modbus_gateway(const NativeInstance& instance,
                                           const StationContext& context);

} // namespace takt::field
