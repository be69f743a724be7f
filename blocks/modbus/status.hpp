// A snapshot of all Modbus traffic, for `takt status`, the monitor and metrics.
#pragma once

#include "io/driver_status.hpp"
#include "modbus/transport/frame_log.hpp"

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace takt::modbus {

/// The name of a counter, in snake_case, and how often it has counted since the start.
struct NamedCount {
    std::string name;
    std::uint64_t value = 0;
};

struct UnitStatus {
    unsigned unit = 0;
    std::string health; ///< "unknown", "up" or "down".
    std::vector<NamedCount> counters;
    std::chrono::nanoseconds response_time{}; ///< Of the latest reply.
    std::chrono::nanoseconds mean_response_time{};
    std::chrono::nanoseconds max_response_time{};
};

struct LinkStatus {
    std::string name;
    std::string address; ///< "/dev/ttyUSB0 9600 8E1 rtu" or "192.0.2.7:502 tcp".
    std::string health;  ///< "unknown" until a master block uses it, then "up" or "down".
    std::string error;   ///< Why it is down.
    double load = 0;     ///< The share of the last seconds for which it was busy, 0 to 1.
    std::vector<NamedCount> counters;
    std::vector<UnitStatus> units;
};

struct ServerStatus {
    std::string name;    ///< The block's path, or "--modbus".
    std::string type;    ///< "ModTcpServer", "ModbusServer" or "ModbusGateway".
    std::string address; ///< "0.0.0.0:502", or the link's name.

    /// "closed", "listening", "established", "guard" or "error"; or, for an open server that does
    /// not answer, "paused" or "listen-only".
    std::string state;
    std::string error;
    unsigned slot = 0;                ///< Of a ModTcpServer.
    std::chrono::nanoseconds guard{}; ///< What is left of the reopen guard.
    std::vector<std::string> clients; ///< "192.0.2.9:50112"
    std::vector<NamedCount> counters;
};

struct Status final : io::DriverStatus {
    std::vector<LinkStatus> links;
    std::vector<ServerStatus> servers;
    std::vector<FrameLog::Entry> frames;     ///< The latest, oldest first.
    std::vector<std::string> unsafe_outputs; ///< An alarm for each block and unit.

    std::vector<std::string> alarms() const override { return unsafe_outputs; }
    nlohmann::json to_json(Detail detail) const override;
    std::vector<io::StatusLine> lines() const override;
    void add_metrics(Metrics& metrics) const override;
};

} // namespace takt::modbus
