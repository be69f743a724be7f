#include "modbus/protocol/master/unit.hpp"

namespace takt::modbus {
namespace {

/// A pause of this many probes leaves the others 19 parts in 20 of the line.
constexpr int pause_in_probes = 19;

/// The mean follows about this many of the latest replies.
constexpr int replies_in_mean = 16;

constexpr unsigned most_missed_requests = 8;

} // namespace

void Unit::count(const Outcome& outcome) {
    traffic.timeouts += outcome.error == ErrorCode::timeout ? 1 : 0;
    traffic.bad_frames += outcome.error == ErrorCode::bad_frame ? 1 : 0;

    if (!outcome.reply.empty()) {
        ++traffic.replies;
        traffic.exceptions += outcome.error != ErrorCode::none ? 1 : 0;

        response_time_ = outcome.response_time;
        max_response_time_ = std::max(max_response_time_, response_time_);
        mean_response_time_ +=
            (response_time_ - mean_response_time_) / (traffic.replies == 1 ? 1 : replies_in_mean);
    }
}

bool Unit::note_reply(const RequestHealth& request, Time now) {
    // A request that was missed, and is answered at its next try, had no fault of its own.
    const bool has_recovered = request.misses() > 0 && !request.is_isolated();
    const bool ends_outage = is_down() || (may_have_been_offline_ && has_recovered);
    may_have_been_offline_ = may_have_been_offline_ && !ends_outage;

    ++own_replies_;
    last_seen_ = now;
    misses_ = 0;
    missed_requests_ = 0;
    pause_ = {};
    paused_until_ = {};
    health_ = Health::up;
    return ends_outage;
}

void Unit::note_miss(const RequestHealth& request, bool is_urgent) {
    last_error_ = request.last_error();
    if (request.is_isolated()) {
        may_have_been_offline_ = may_have_been_offline_ && !request.is_newly_isolated();
        return;
    }

    ++misses_;
    missed_requests_ += request.misses() == 1 && !is_urgent ? 1 : 0;
    may_have_been_offline_ = may_have_been_offline_ || misses_ >= misses_until_back_off;
}

bool Unit::has_missed_enough_requests() const {
    return missed_requests_ >= most_missed_requests;
}

void Unit::back_off(Time now, Duration cost, bool is_shared) {
    // A garbled reply shows that the unit is there, and the noise may end at any moment.
    if (last_error_ == ErrorCode::bad_frame) {
        pause_ = shortest_back_off;
    } else if (!is_paused(now)) {
        pause_ *= 2;
    }
    if (is_shared) {
        pause_ = std::max(pause_, pause_in_probes * cost);
    }
    pause_ = std::clamp(pause_, shortest_back_off, longest_back_off);

    health_ = Health::down;
    paused_until_ = now + pause_;
}

} // namespace takt::modbus
