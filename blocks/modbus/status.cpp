#include "modbus/status.hpp"

#include "base/json.hpp"
#include "base/metrics.hpp"
#include "base/time_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::modbus {
namespace {

Json counters_json(const std::vector<NamedCount>& counters) {
    auto object = Json::object();
    for (const auto& counter : counters) {
        object[counter.name] = counter.value;
    }
    return object;
}

Json unit_json(const UnitStatus& unit) {
    return {{"unit", unit.unit},
            {"health", unit.health},
            {"counters", counters_json(unit.counters)},
            {"response_ns",
             {{"last", unit.response_time.count()},
              {"mean", unit.mean_response_time.count()},
              {"max", unit.max_response_time.count()}}}};
}

Json link_json(const LinkStatus& link) {
    return {{"name", link.name},
            {"address", link.address},
            {"health", link.health},
            {"error", link.error},
            {"load", link.load},
            {"counters", counters_json(link.counters)},
            {"units", array_of(link.units, unit_json)}};
}

Json server_json(const ServerStatus& server) {
    return {{"name", server.name},
            {"type", server.type},
            {"address", server.address},
            {"state", server.state},
            {"error", server.error},
            {"slot", server.slot},
            {"clients", server.clients},
            {"guard_ns", server.guard.count()},
            {"counters", counters_json(server.counters)}};
}

std::string after_comma(const std::string& text) {
    return text.empty() ? "" : ", " + text;
}

std::string counters_text(const std::vector<NamedCount>& counters) {
    std::string text;
    for (const auto& counter : counters) {
        if (counter.value > 0) {
            text += fmt::format(", {} {}", counter.name, counter.value);
        }
    }
    return text;
}

Json frame_json(const FrameLog::Entry& frame) {
    return {{"time_ms", unix_milliseconds(frame.at)},
            {"channel", frame.channel},
            {"sent", frame.sent},
            {"hex", frame.hex()},
            {"meaning", frame.meaning()}};
}

void expose_counters(Metrics& out, const std::string& owner, const std::vector<NamedCount>& all,
                     const Metrics::Labels& labels) {
    for (const auto& [name, value] : all) {
        auto help = fmt::format("Count of {} on a Modbus {}.", name, owner);
        std::ranges::replace(help, '_', ' ');
        out.counter(fmt::format("modbus_{}_{}", owner, name), help, value, labels);
    }
}

void expose_link(Metrics& out, const LinkStatus& link) {
    const Metrics::Labels labels{{"link", link.name}};
    if (link.health != "unknown") {
        out.gauge("modbus_link_up", "1 if a link is open.", link.health == "up", labels);
    }
    out.gauge("modbus_link_load_ratio", "The share of time that it is busy.", link.load, labels);
    expose_counters(out, "link", link.counters, labels);

    for (const auto& unit : link.units) {
        const auto of_unit =
            Metrics::Labels{{"link", link.name}, {"unit", std::to_string(unit.unit)}};
        if (unit.health != "unknown") {
            out.gauge("modbus_unit_up", "1 if a unit answers.", unit.health == "up", of_unit);
        }
        out.gauge("modbus_unit_response_seconds", "How long its latest reply took.",
                  in_seconds(unit.response_time), of_unit);
        out.gauge("modbus_unit_response_max_seconds", "How long its slowest reply took.",
                  in_seconds(unit.max_response_time), of_unit);
        expose_counters(out, "unit", unit.counters, of_unit);
    }
}

void expose_server(Metrics& out, const ServerStatus& server) {
    const Metrics::Labels labels{{"server", server.name}};
    const bool is_open = server.state == "listening" || server.state == "established";
    out.gauge("modbus_server_up", "1 if a server is open.", is_open, labels);
    out.gauge("modbus_server_clients", "Clients that are connected.", server.clients.size(),
              labels);
    out.gauge("modbus_server_guard_seconds", "What is left of the reopen guard.",
              in_seconds(server.guard), labels);
    expose_counters(out, "server", server.counters, labels);
}

} // namespace

Json Status::to_json(Detail detail) const {
    Json json{{"links", array_of(links, link_json)}, {"servers", array_of(servers, server_json)}};
    if (detail == Detail::full) {
        json["frames"] = array_of(frames, frame_json);
    }
    return json;
}

std::vector<io::StatusLine> Status::lines() const {
    std::vector<io::StatusLine> all;
    all.reserve(servers.size() + links.size());
    for (const auto& server : servers) {
        all.push_back(
            {"server", fmt::format("{} on {}: {}{}, {} client(s){}", server.name, server.address,
                                   server.state, after_comma(server.error), server.clients.size(),
                                   counters_text(server.counters))});
    }
    for (const auto& link : links) {
        all.push_back({"link", fmt::format("{} on {}: {}{}, load {:.0f} %", link.name, link.address,
                                           link.health, after_comma(link.error), link.load * 100)});
        for (const auto& unit : link.units) {
            all.push_back({"", fmt::format("unit {}: {}, answers in {}{}", unit.unit, unit.health,
                                           short_duration(unit.mean_response_time),
                                           counters_text(unit.counters))});
        }
    }
    return all;
}

void Status::add_metrics(Metrics& metrics) const {
    metrics.gauge("modbus_unsafe_outputs", "Blocks whose safe values a unit has not acknowledged.",
                  unsafe_outputs.size());
    for (const auto& link : links) {
        expose_link(metrics, link);
    }
    for (const auto& server : servers) {
        expose_server(metrics, server);
    }
}

} // namespace takt::modbus
