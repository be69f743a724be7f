#include "modbus/masters/link_status.hpp"

namespace takt::modbus {
namespace {

const char* health_text(Health health) {
    constexpr std::array names{"unknown", "up", "down"};
    return names.at(static_cast<std::size_t>(health));
}

std::vector<NamedCount> counters_of(const Traffic& traffic) {
    return {{"requests", traffic.requests},     {"replies", traffic.replies},
            {"exceptions", traffic.exceptions}, {"timeouts", traffic.timeouts},
            {"bad_frames", traffic.bad_frames}, {"retries", traffic.retries},
            {"skipped", traffic.skipped}};
}

} // namespace

LinkStatus status_of(const Link& link) {
    const auto condition = link.condition();
    const auto* master = link.master();
    const auto discards = master != nullptr ? master->discards() : Discards{};

    LinkStatus status{.name = link.settings().name,
                      .address = describe_link(link.settings()),
                      .health = health_text(condition.health),
                      .error = condition.error,
                      .load = condition.load,
                      .counters = counters_of(master != nullptr ? master->traffic() : Traffic{})};
    status.counters.push_back({"stray_bytes", discards.stray_bytes});
    status.counters.push_back({"stray_frames", discards.stray_frames});
    status.counters.push_back({"openings", condition.openings});

    if (master != nullptr) {
        const bool is_cut_off = condition.health == Health::down;
        for (const auto& [number, unit] : master->units()) {
            status.units.push_back({number, health_text(is_cut_off ? Health::down : unit.health()),
                                    counters_of(unit.traffic), unit.response_time(),
                                    unit.mean_response_time(), unit.max_response_time()});
        }
    }
    return status;
}

} // namespace takt::modbus
