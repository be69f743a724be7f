// The one list of drivers: all that a project can name.
#pragma once

#include "io/driver.hpp"
#include "modbus/driver.hpp"

namespace takt::cli {

/// What the command line tells single drivers.
struct DriverOptions {
    modbus::DriverOptions modbus;
};

io::Drivers all_drivers(const DriverOptions& options = {});

} // namespace takt::cli
