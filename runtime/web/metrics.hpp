// The PLC's figures in Prometheus's text format. Any thread may call it.
#pragma once

#include "io/driver_status.hpp"
#include "plc/status.hpp"

namespace takt::web {

std::string metrics_text(const PlcStatus& status, const io::DriverStatuses& drivers);

} // namespace takt::web
