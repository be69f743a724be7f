#include "modbus/protocol/master/request_health.hpp"

#include <algorithm>

namespace takt::modbus {

void RequestHealth::note_attempt(const Pdu& request, Time now) {
    if (now < paused_until_) {
        next_early_attempt_ = now + pause_;
    }
    last_request_ = request;
    attempted_at_ = now;
}

void RequestHealth::note_reply(const Pdu& reply) {
    misses_ = 0;
    isolated_misses_ = 0;
    last_reply_ = reply;
    pause_ = {};
    paused_until_ = {};
    next_early_attempt_ = {};
}

void RequestHealth::note_miss(ErrorCode error, std::uint64_t unit_replies) {
    if (is_isolated() || (misses_ > 0 && unit_replies != unit_replies_)) {
        ++isolated_misses_;
    }
    unit_replies_ = unit_replies;
    last_error_ = error;
    ++misses_;
}

void RequestHealth::back_off(Time now, Duration cost) {
    pause_ = std::clamp(2 * std::max(pause_, cost), shortest_back_off, longest_back_off);
    paused_until_ = now + pause_;
}

// The time of the last attempt stays, or a block that keeps changing would take every probe.
void RequestHealth::forget() {
    note_reply({});
    is_reported = false;
}

bool RequestHealth::is_paused(const Pdu& request, Time now) const {
    return now < paused_until_ && (request == last_request_ || now < next_early_attempt_);
}

Time RequestHealth::probe_rank() const {
    constexpr std::chrono::minutes handicap{1};
    return is_isolated() ? attempted_at_ + handicap : attempted_at_;
}

} // namespace takt::modbus
