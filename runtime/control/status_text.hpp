// Status and timing for a person at a terminal. Any thread may call these.
#pragma once

#include "modbus/status.hpp"
#include "plc/status.hpp"

namespace takt::control {

/// To three digits: "840 ns", "12.5 us", "3.00 s".
std::string short_duration(std::chrono::nanoseconds duration);

/// "p50 12.5 us, p99 31.0 us, max 140 us"
std::string percentiles_text(const Distribution& distribution);

/// What `takt status` prints.
std::string status_text(const PlcStatus& status, const field::Status& modbus);

} // namespace takt::control
