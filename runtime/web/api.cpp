#include "web/api.hpp"

#include "base/input_error.hpp"
#include "model/value_text.hpp"
#include "web/logic.hpp"
#include "web/metrics.hpp"
#include "web/page.hpp"
#include "web/parameters.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace takt::web {
namespace {

constexpr std::chrono::milliseconds status_lifetime{250};
constexpr std::size_t most_names = 5000;
constexpr std::size_t most_value_bytes = std::size_t{1} << 20;

Response json_response(const Json& json) {
    return {control::to_text(json)};
}

std::int64_t unix_milliseconds(std::chrono::system_clock::time_point time) {
    return std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch()).count();
}

Json figures_json(const TimingTrend::Point::Figures& figures) {
    return {
        {"p50", figures.p50.count()}, {"p99", figures.p99.count()}, {"max", figures.max.count()}};
}

Json sample_json(const Sampler::Sample& sample) {
    return {{"time_ms", unix_milliseconds(sample.at)},
            {"scans", sample.snapshot.scans},
            {"state", to_string(sample.snapshot.state)}};
}

/// The variables that a request names. A bad name does not keep the others from being read.
struct Reading {
    std::vector<std::pair<std::string, Symbol>> leaves;
    std::vector<ByteRange> ranges;
    Json errors = Json::object();
};

Reading plan_reading(const Symbols& symbols, const std::vector<std::string>& names) {
    // Each comes with a suggestion, which means comparing it with every name that there is.
    constexpr std::size_t most_errors = 100;

    Reading reading;
    std::size_t size = 0;
    for (const auto& name : names) {
        try {
            const auto leaf = symbols.find_leaf(name);
            reading.leaves.emplace_back(name, leaf);
            reading.ranges.push_back(leaf.range());
            size += leaf.type->size;
        } catch (const InputError& error) {
            reading.errors[name] = error.what();
        }

        if (reading.errors.size() > most_errors) {
            throw InputError{fmt::format("more than {} of the names are unknown", most_errors)};
        }
    }

    if (size > most_value_bytes) {
        throw HttpError{Code::too_large, "those values take more than 1 MiB; ask for fewer"};
    }
    return reading;
}

} // namespace

Api::Api(Plc& plc, Access access)
    : plc_{&plc},
      access_{std::move(access)},
      status_{status_lifetime, [&plc] { return plc.status(); }},
      modbus_{status_lifetime, [&plc] { return plc.modbus_status(); }},
      sampler_{plc},
      recorder_{"takt-history", TimingTrend::period, [this] {
                    timing_trend_.record(plc_->status(), std::chrono::system_clock::now());
                }} {}

Response Api::answer(const Request& request) {
    struct Route {
        std::string_view method;
        std::string_view path;
        Response (Api::*answer)(const Request&);
    };
    static constexpr Route routes[] = {
        {"GET", "/api/status", &Api::status},   {"GET", "/api/timing", &Api::timing},
        {"GET", "/api/modbus", &Api::modbus},   {"GET", "/api/variables", &Api::variables},
        {"GET", "/api/values", &Api::values},   {"POST", "/api/values", &Api::values},
        {"GET", "/api/memory", &Api::memory},   {"GET", "/api/logic", &Api::logic},
        {"GET", "/metrics", &Api::metrics},     {"GET", "/healthz", &Api::health},
        {"POST", "/api/set", &Api::change},     {"POST", "/api/force", &Api::change},
        {"POST", "/api/unforce", &Api::change}, {"POST", "/api/stop", &Api::change},
        {"POST", "/api/start", &Api::change},
    };

    access_.check_site(request);

    std::string_view other_method;
    for (const auto& route : routes) {
        if (route.path == request.path && route.method == request.method) {
            return (this->*route.answer)(request);
        }
        other_method = route.path == request.path ? route.method : other_method;
    }
    if (!other_method.empty()) {
        throw HttpError{Code::method_not_allowed, fmt::format("use {} here", other_method)};
    }

    if (auto file = request.method == "GET" ? page_file(request.path) : std::nullopt) {
        return std::move(*file);
    }
    throw HttpError{Code::not_found, "there is nothing at this path"};
}

Response Api::status(const Request&) {
    auto json = control::status_json(*status_.get());
    json["started_ms"] = unix_milliseconds(started_);
    json["writable"] = access_.is_writable();
    return json_response(json);
}

Response Api::timing(const Request& request) {
    auto trend = Json::array();
    for (const auto& point : timing_trend_.points_after(number_parameter(request, "after", 0))) {
        trend.push_back({{"number", point.number},
                         {"time_ms", unix_milliseconds(point.at)},
                         {"scans", point.scans},
                         {"overruns", point.overruns},
                         {"scan_ns", figures_json(point.scan_time)},
                         {"lateness_ns", figures_json(point.lateness)}});
    }

    const auto present = status_.get();
    return json_response({{"trend", std::move(trend)},
                          {"scan_ns", control::distribution_json(present->scan_time, true)},
                          {"lateness_ns", control::distribution_json(present->lateness, true)}});
}

Response Api::modbus(const Request&) {
    const auto present = modbus_.get();
    auto json = control::modbus_json(*present);
    auto& frames = json["frames"] = Json::array();
    for (const auto& frame : present->frames) {
        frames.push_back({{"time_ms", unix_milliseconds(frame.at)},
                          {"channel", frame.channel},
                          {"sent", frame.sent},
                          {"hex", frame.hex},
                          {"meaning", frame.meaning}});
    }
    return json_response(json);
}

Response Api::variables(const Request& request) {
    const auto program = plc_->program();
    const auto limit = number_parameter(request, "limit", 1000, most_names);
    if (const auto words = request.parameter("search"); !words.empty()) {
        return json_response(search_json(*program, words, limit));
    }
    return json_response(members_json(*program, request.parameter("parent"),
                                      number_parameter(request, "offset", 0), limit));
}

Response Api::values(const Request& request) {
    auto names = names_in(request);
    if (names.size() > most_names) {
        throw HttpError{Code::too_large, fmt::format("ask for at most {} values", most_names)};
    }
    std::ranges::sort(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());

    // A reload between finding the names and reading them means doing both again.
    for (;;) {
        const auto program = plc_->program();
        auto reading = plan_reading(program->symbols, names);
        if (const auto sample = sampler_.read(*program, reading.ranges)) {
            auto json = sample_json(*sample);
            json["errors"] = std::move(reading.errors);

            auto& texts = json["values"] = Json::object();
            const std::byte* next = sample->snapshot.bytes.data();
            for (const auto& [name, leaf] : reading.leaves) {
                texts[name] = leaf.text(next);
                next += leaf.type->size;
            }
            return json_response(json);
        }
    }
}

Response Api::memory(const Request& request) {
    const auto name = request.parameter("area");
    if (name != "W" && name != "D") {
        throw InputError{"'area' must be W or D"};
    }

    const Area& area = name == "W" ? areas::w : areas::d;
    const auto first = number_parameter(request, "first", 0, area.cells - 1);
    const auto left = area.cells - first;
    const auto count = number_parameter(request, "count", std::min<std::uint64_t>(left, 128), left);
    const ByteRange range{area.offset_of(static_cast<std::uint32_t>(first)),
                          static_cast<std::uint32_t>(count) * area.cell_size};

    for (;;) {
        if (const auto sample = sampler_.read(*plc_->program(), {&range, 1})) {
            auto json = sample_json(*sample);
            auto& words = json["words"] = Json::array();
            for (std::size_t offset = 0; offset < range.size; offset += area.cell_size) {
                words.push_back(load_integer(types::uint, &sample->snapshot.bytes[offset]));
            }
            return json_response(json);
        }
    }
}

Response Api::logic(const Request& request) {
    const auto program = plc_->program();
    const auto instance = request.parameter("instance");
    return json_response(instance.empty()
                             ? task_logic_json(*program, request.parameter("task"))
                             : instance_logic_json(*program, instance, request.parameter("body")));
}

Response Api::metrics(const Request&) {
    return {metrics_text(*status_.get(), *modbus_.get()),
            "text/plain; version=0.0.4; charset=utf-8"};
}

Response Api::health(const Request&) {
    const auto state = plc_->state();
    return {fmt::format("{}\n", to_string(state)), "text/plain; charset=utf-8",
            state == RunState::run ? Code::ok : Code::unavailable};
}

Response Api::change(const Request& request) {
    access_.check_token(request);

    const auto who = "the monitor from " + request.peer;
    const auto& path = request.path;
    if (path == "/api/set" || path == "/api/force") {
        const auto name = text_member(request, "name");
        const auto assign = path == "/api/set" ? &Plc::set : &Plc::force;
        (plc_->*assign)(name, text_member(request, "value"), who);
    } else if (path == "/api/stop") {
        plc_->stop(who);
    } else if (path == "/api/start") {
        plc_->start(who, flag_member(request, "reset"));
    } else if (flag_member(request, "all")) {
        plc_->unforce_all(who);
    } else {
        plc_->unforce(text_member(request, "name"), who);
    }

    status_.forget();
    sampler_.forget();
    return status(request);
}

} // namespace takt::web
