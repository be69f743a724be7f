// The PLC's figures in Prometheus's text format. Any thread may call it.
#pragma once

#include "modbus/status.hpp"
#include "plc/status.hpp"

namespace takt::web {

std::string metrics_text(const PlcStatus& status, const field::Status& modbus);

} // namespace takt::web
