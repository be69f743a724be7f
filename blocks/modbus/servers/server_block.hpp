// The scan's side of a ModbusServer or a ModbusGateway: the block's inputs become the settings of
// a ServerEndpoint, and the endpoint's state becomes the block's outputs.
#pragma once

#include "io/process_image.hpp"
#include "modbus/services.hpp"

namespace takt::modbus {

/// `services` and `image` live until the block is retired. `links` belongs to the program that is
/// being bound.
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
