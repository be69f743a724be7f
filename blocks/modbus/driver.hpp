// Modbus as the runtime sees it: the links `<serial>` and `<tcp>`, device profiles, and the server
// and master blocks. Any thread may call this.
#pragma once

#include "io/driver.hpp"

#include <cstdint>
#include <optional>

namespace takt::modbus {

class Platform;

struct DriverOptions {
    /// Of `--modbus`, which serves the located variables as OpenPLC does.
    std::optional<std::uint16_t> option_port;

    /// For tests: what the masters run on, in place of the system.
    std::shared_ptr<Platform> platform;
};

std::shared_ptr<const io::Driver> make_driver(const DriverOptions& options = {});

} // namespace takt::modbus
