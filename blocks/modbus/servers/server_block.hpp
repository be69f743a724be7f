// The scan's side of a ModbusServer or a ModbusGateway: its inputs become a station's settings, and
// the station's news its outputs.
#pragma once

#include "io/process_image.hpp"
#include "modbus/services.hpp"

namespace takt::modbus {

/// Both outlive the block's retirement. `links` names those of the program that is being bound.
struct ServerContext {
    const Services& services;
    io::ProcessImage& image;
    const io::Links& links;
};

std::shared_ptr<io::Block> make_modbus_server(const NativeInstance& instance,
                                              const Project& project, const ServerContext& context);
std::shared_ptr<io::Block> make_modbus_gateway(const NativeInstance& instance,
                                               const ServerContext& context);

} // namespace takt::modbus
