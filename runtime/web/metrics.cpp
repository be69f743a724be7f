#include "web/metrics.hpp"

#include "base/unicode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace takt::web {
namespace {

using Labels = std::vector<std::pair<std::string_view, std::string>>;

std::string label_text(const Labels& labels) {
    std::string text;
    for (const auto& [name, value] : labels) {
        text += fmt::format("{}{}=\"", text.empty() ? '{' : ',', name);
        for (const char character : printable(value)) {
            text += character == '"' || character == '\\' ? "\\" : "";
            text += character;
        }
        text += '"';
    }
    return text.empty() ? text : text + '}';
}

Labels with_label(Labels labels, std::string_view name, std::string value) {
    labels.emplace_back(name, std::move(value));
    return labels;
}

double in_seconds(std::chrono::nanoseconds duration) {
    return std::chrono::duration<double>{duration}.count();
}

/// Takes samples in any order, and keeps those of one metric together, as the format demands.
class Exposition {
public:
    template <class Number>
    void gauge(const std::string& name, std::string_view help, Number value,
               const Labels& labels = {}) {
        family(name, "gauge", help) += sample(name, labels, +value);
    }

    void counter(const std::string& stem, std::string_view help, std::uint64_t value,
                 const Labels& labels = {}) {
        const auto name = stem + "_total";
        family(name, "counter", help) += sample(name, labels, value);
    }

    void counters(const std::string& owner, const std::vector<field::Counter>& all,
                  const Labels& labels) {
        for (const auto& [name, value] : all) {
            auto help = fmt::format("Count of {} on a Modbus {}.", name, owner);
            std::ranges::replace(help, '_', ' ');
            counter(fmt::format("modbus_{}_{}", owner, name), help, value, labels);
        }
    }

    void histogram(const std::string& name, std::string_view help, const Distribution& all,
                   const Labels& labels = {}) {
        auto& text = family(name, "histogram", help);
        const auto add_bucket = [&](std::string bound, std::uint64_t count) {
            text += sample(name + "_bucket", with_label(labels, "le", std::move(bound)), count);
        };

        std::uint64_t count = 0;
        auto next = all.buckets.begin();
        for (std::chrono::microseconds decade{1}; decade <= std::chrono::seconds{1}; decade *= 10) {
            for (const auto bound : {decade, 2 * decade, 5 * decade}) {
                for (; next != all.buckets.end() && next->low <= bound; ++next) {
                    count += next->count;
                }
                add_bucket(fmt::format("{}", in_seconds(bound)), count);
            }
        }
        add_bucket("+Inf", all.count);
        text += sample(name + "_sum", labels, in_seconds(all.sum));
        text += sample(name + "_count", labels, all.count);
    }

    std::string text() const {
        std::string whole;
        for (const auto& [name, lines] : families_) {
            whole += lines;
        }
        return whole;
    }

private:
    template <class Number>
    static std::string sample(const std::string& name, const Labels& labels, Number value) {
        return fmt::format("takt_{}{} {}\n", name, label_text(labels), value);
    }

    std::string& family(const std::string& name, std::string_view type, std::string_view help) {
        auto& text = families_[name];
        if (text.empty()) {
            text = fmt::format("# HELP takt_{0} {1}\n# TYPE takt_{0} {2}\n", name, help, type);
        }
        return text;
    }

    std::map<std::string, std::string> families_;
};

void expose_plc(Exposition& out, const PlcStatus& status) {
    out.gauge("info", "The project that is loaded.", 1, {{"project", status.project}});
    for (const auto state : {RunState::run, RunState::stop, RunState::fault}) {
        out.gauge("state", "1 for the state that the PLC is in.", status.state == state,
                  {{"state", std::string{to_string(state)}}});
    }
    out.gauge("uptime_seconds", "Time since the PLC started.", in_seconds(status.uptime));
    out.gauge("forces", "Variables that are forced.", status.forces.size());
    out.gauge("alarms", "Things that are wrong although the PLC runs.", status.alarms.size());

    out.counter("reloads", "Programs that were swapped in.", status.generation);
    out.counter("scans", "Scans that were finished.", status.scans);
    out.counter("overruns", "Task periods that were skipped.", status.overruns);
    out.counter("divisions_by_zero", "Integer divisions by zero.", status.divisions_by_zero);

    out.histogram("scan_duration_seconds", "How long scans took.", status.scan_time);
    out.histogram("scan_lateness_seconds", "How late scans started.", status.lateness);
    out.gauge("scan_duration_max_seconds", "The longest scan.", in_seconds(status.scan_time.max));
    out.gauge("scan_lateness_max_seconds", "The latest start.", in_seconds(status.lateness.max));

    for (const auto& task : status.tasks) {
        const Labels labels{{"task", task.settings.name}};
        out.gauge("task_interval_seconds", "How often a task is due.",
                  in_seconds(task.settings.interval), labels);
        out.counter("task_overruns", "Periods that a task skipped.", task.overruns, labels);
        out.histogram("task_duration_seconds", "How long a task ran.", task.run_time, labels);
    }
}

void expose_link(Exposition& out, const field::LinkStatus& link) {
    const Labels labels{{"link", link.name}};
    if (link.health != "unknown") {
        out.gauge("modbus_link_up", "1 if a link is open.", link.health == "up", labels);
    }
    out.gauge("modbus_link_load_ratio", "The share of time that it is busy.", link.load, labels);
    out.counters("link", link.counters, labels);

    for (const auto& unit : link.units) {
        const auto of_unit = with_label(labels, "unit", std::to_string(unit.unit));
        if (unit.health != "unknown") {
            out.gauge("modbus_unit_up", "1 if a unit answers.", unit.health == "up", of_unit);
        }
        out.gauge("modbus_unit_response_seconds", "How long its latest reply took.",
                  in_seconds(unit.response_time), of_unit);
        out.gauge("modbus_unit_response_max_seconds", "How long its slowest reply took.",
                  in_seconds(unit.max_response_time), of_unit);
        out.counters("unit", unit.counters, of_unit);
    }
}

void expose_server(Exposition& out, const field::ServerStatus& server) {
    const Labels labels{{"server", server.name}};
    const bool is_open = server.state == "listening" || server.state == "established";
    out.gauge("modbus_server_up", "1 if a server is open.", is_open, labels);
    out.gauge("modbus_server_clients", "Clients that are connected.", server.clients.size(),
              labels);
    out.gauge("modbus_server_guard_seconds", "What is left of the reopen guard.",
              in_seconds(server.guard), labels);
    out.counters("server", server.counters, labels);
}

} // namespace

std::string metrics_text(const PlcStatus& status, const field::Status& modbus) {
    Exposition out;
    expose_plc(out, status);
    for (const auto& link : modbus.links) {
        expose_link(out, link);
    }
    for (const auto& server : modbus.servers) {
        expose_server(out, server);
    }
    return out.text();
}

} // namespace takt::web
