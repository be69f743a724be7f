// How a run meets the field: the command-line options that concern Modbus.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace takt::field {

struct Options {
    /// For `sim` and `bench`: nothing is opened and no thread starts. Servers act as open with no
    /// client, and master blocks leave their outputs alone.
    bool offline = false;

    std::string listen;                       ///< The servers' one address, or empty for all.
    bool simulate = false;                    ///< Simulated devices answer every link.
    std::optional<std::uint16_t> modbus_port; ///< Serves the located variables, as OpenPLC does.
    bool trace_frames = false;                ///< Logs every frame.
};

} // namespace takt::field
