#include "cli/drivers.hpp"

#include "library/library.hpp"

namespace takt::cli {

io::Drivers all_drivers(const DriverOptions& options) {
    return {
        library::make_driver(),
        modbus::make_driver(options.modbus),
    };
}

} // namespace takt::cli
