// The options of a running PLC. They are plain data.
#pragma once

#include "plc/build.hpp"
#include "retain/options.hpp"
#include "scan/real_time.hpp"

namespace takt {

struct PlcOptions {
    ProjectFile project; ///< The file that a reload reads, unless it is given another path.
    std::string state;   ///< The folder for retained data. If empty, nothing is stored.
    RetentionOptions retention;
    io::Drivers drivers;
    io::Options io;
    RealTimeOptions real_time;
};

} // namespace takt
