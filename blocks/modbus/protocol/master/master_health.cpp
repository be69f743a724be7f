// What a Master concludes from replies and silence. Silence to one request may be the fault of that
// request alone, so a unit is down only once its other requests have been missed too.
#include "modbus/protocol/master/master.hpp"

#include <algorithm>
#include <utility>

namespace takt::modbus {

ErrorCode Master::reason_to_skip(const Job::Request& request, Time now) const {
    if (connection_ == Connection::down) {
        return ErrorCode::link_down;
    }
    if (request.is_urgent) {
        return ErrorCode::none;
    }

    if (const auto& unit = units_.at(request.unit); unit.is_down()) {
        return may_probe(request, unit, now) ? ErrorCode::none : unit.last_error();
    }
    return request.health.is_paused(request.pdu, now) ? request.health.last_error()
                                                      : ErrorCode::none;
}

// The requests take turns as probes, since the unit may be back and ignore some of them. One that
// is seldom due need not wait for the pause if it has missed its turn.
bool Master::may_probe(const Job::Request& request, const Unit& unit, Time now) const {
    if (request.health.misses() == 0 && !unit.has_missed_enough_requests()) {
        return true;
    }
    if (unit.is_paused(now) && request.probe_rank >= unit.last_probe_rank) {
        return false;
    }

    return request.probe_rank <= outlook_for(request.unit, now).best_probe_rank();
}

Job::Outlook Master::outlook_for(std::uint8_t unit, Time now) const {
    Job::Outlook outlook{unit, now};
    for (const auto& entry : entries_) {
        entry.job->foresee(outlook);
    }
    return outlook;
}

void Master::note_reply(const Attempt& attempt, const Outcome& outcome, Time now) {
    // Nothing answers a broadcast.
    if (outcome.reply.empty()) {
        return;
    }

    RequestHealth withdrawn;
    const auto request = attempt.job != nullptr ? attempt.job->request() : std::nullopt;
    auto& health = request ? request->health : withdrawn;
    auto& unit = units_[attempt.unit];

    const bool was_up = unit.health() == Health::up;
    const auto last_seen = unit.last_seen();
    const bool ends_outage = unit.note_reply(health, now);
    health.note_reply(outcome.reply);

    if (!was_up) {
        wire_.health_changed(attempt.unit, unit);
    }
    if (std::exchange(health.is_reported, false)) {
        wire_.health_changed(*attempt.job, *request);
    }
    if (ends_outage) {
        announce_return(attempt.unit, last_seen, now);
    }
}

void Master::note_miss(const Attempt& attempt, const Outcome& outcome, Duration cost, Time now) {
    RequestHealth withdrawn;
    const auto request = attempt.job != nullptr ? attempt.job->request() : std::nullopt;
    auto& health = request ? request->health : withdrawn;
    auto& unit = units_[attempt.unit];

    health.note_miss(outcome.error, unit.own_replies());
    unit.note_miss(health, !request || request->is_urgent);
    if (unit.misses() < misses_until_back_off) {
        return;
    }

    const bool was_down = unit.is_down();
    if (!was_down && !unit.has_missed_enough_requests() &&
        outlook_for(attempt.unit, now).has_witness()) {
        return;
    }

    const bool is_shared = std::ranges::any_of(units_, [&](const auto& other) {
        return other.first != attempt.unit && other.second.health() == Health::up;
    });
    unit.back_off(now, cost, is_shared);
    if (!was_down) {
        wire_.health_changed(attempt.unit, unit);
    }
}

// Once a unit has missed several requests, each of the others gets a single attempt.
bool Master::deserves_retry(const Entry& entry, const Outcome& outcome) const {
    const auto request = outcome.error >= ErrorCode::timeout ? entry.job->request() : std::nullopt;
    if (!request || !request->may_retry || request->health.is_backed_off()) {
        return false;
    }

    const auto& unit = units_.at(request->unit);
    return entry.attempts <= rules_.retries && !unit.is_down() &&
           unit.misses() < std::max(misses_until_back_off, entry.attempts + 1);
}

void Master::back_off_request(Job& job, Duration cost, Time now) {
    const auto request = job.request();
    if (!request || request->health.misses() < misses_until_back_off ||
        units_.at(request->unit).is_down()) {
        return;
    }

    request->health.back_off(now, cost);
    if (!std::exchange(request->health.is_reported, true)) {
        wire_.health_changed(job, *request);
    }
}

void Master::announce_return(std::uint8_t unit, Time last_seen, Time now) {
    for (const auto& entry : entries_) {
        entry.job->unit_returned(unit, last_seen, now);
    }
}

} // namespace takt::modbus
