// Status and timing as JSON, as docs/commands.md describes them. Any thread may call these.
#pragma once

#include "io/driver_status.hpp"
#include "plc/status.hpp"

#include <nlohmann/json_fwd.hpp>

namespace takt::control {

using Json = nlohmann::json;

Json status_json(const PlcStatus& status);

/// The percentiles, and with `buckets` also the histogram, as [low, high, count] in nanoseconds.
Json distribution_json(const Distribution& distribution, bool buckets = false);
Json tasks_json(std::span<const TaskStatus> tasks);

/// Bytes that are not UTF-8, which a user's strings may hold, become replacement characters.
std::string to_text(const Json& json, int indent = -1);

/// What `takt status --json` prints.
std::string status_document(const PlcStatus& status, const io::DriverStatuses& drivers);

/// What `takt bench --json` prints.
std::string bench_document(const std::string& project, std::chrono::nanoseconds load_time,
                           const Distribution& scan_time, std::span<const TaskStatus> tasks);

} // namespace takt::control
