// Status and timing for a person at a terminal. Any thread may call these.
#pragma once

#include "io/driver_status.hpp"
#include "plc/status.hpp"

namespace takt::control {

/// "p50 12.5 us, p99 31.0 us, max 140 us"
std::string percentiles_text(const Distribution& distribution);

/// What `takt status` prints.
std::string status_text(const PlcStatus& status, const io::DriverStatuses& drivers);

} // namespace takt::control
