#include "modbus/protocol/master/unit.hpp"

namespace takt::modbus {
namespace {

/// A pause of this many probes leaves the others 19 parts in 20 of the line.
constexpr int pause_in_probes = 19;

/// The mean follows about this many of the latest replies.
constexpr int replies_in_mean = 16;

} // namespace

void Unit::note(const Outcome& outcome) {
    last_error_ = outcome.error;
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

    if (!unit_replied(outcome.error)) {
        ++failures_;
    } else if (!outcome.reply.empty()) {
        failures_ = 0;
        pause_ = {};
        health_ = Health::up;
    }
}

void Unit::conclude(Time now, Duration cost, bool shared) {
    if (failures_ < attempts_until_down) {
        return;
    }

    // A garbled reply shows that the unit is there, and the noise may end at any moment.
    pause_ = last_error_ == ErrorCode::bad_frame ? shortest_pause : 2 * pause_;
    if (shared) {
        pause_ = std::max(pause_, pause_in_probes * cost);
    }
    pause_ = std::clamp(pause_, shortest_pause, longest_pause);

    health_ = Health::down;
    paused_until_ = now + pause_;
}

} // namespace takt::modbus
