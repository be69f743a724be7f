// How a driver is doing at one moment, for `takt status`, the monitor and the metrics. It is filled
// in on the I/O thread, and after that any thread may read it.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace takt {
class Metrics;
}

namespace takt::io {

/// A line of `takt status`. An empty label continues the line before.
struct StatusLine {
    std::string label;
    std::string text;
};

class DriverStatus {
public:
    enum class Detail {
        summary, ///< For `takt status --json`.
        full,    ///< For the driver's view in the monitor.
    };

    virtual ~DriverStatus() = default;

    virtual nlohmann::json to_json(Detail detail) const = 0;
    virtual std::vector<StatusLine> lines() const { return {}; }
    virtual void add_metrics(Metrics& /*metrics*/) const {}

    /// What is wrong although the PLC runs on, such as an output that cannot be made safe.
    virtual std::vector<std::string> alarms() const { return {}; }
};

/// By the name of the driver.
using DriverStatuses = std::map<std::string, std::shared_ptr<const DriverStatus>>;

} // namespace takt::io
