#include "modbus/protocol/master/setting_pace.hpp"

#include <algorithm>
#include <utility>

namespace takt::modbus {
namespace {

using namespace std::chrono_literals;

constexpr unsigned tries_without_pause = 3;

/// A device that goes offline this soon after a write may have restarted because of it.
constexpr Duration restart_delay = 2s;

/// By then a write of an earlier value that was held up on the way has arrived.
constexpr Duration pause_before_repeat = 10s;

/// No pause at first, then `first`, and from there on each is four times the one before.
Duration growing_pause(unsigned tries, Duration first = 12s, Duration longest = 6h) {
    if (tries < tries_without_pause) {
        return {};
    }

    auto pause = first;
    for (; tries > tries_without_pause && pause < longest; --tries) {
        pause *= 4;
    }
    return std::min(pause, longest);
}

} // namespace

bool SettingPace::note_write(const Outcome& outcome, Time now) {
    // A unit that is offline has stored nothing.
    const bool has_arrived = unit_replied(outcome.error) || outcome.error == ErrorCode::bad_frame;
    if (outcome.attempts == 0 || (outcome.was_probe && !has_arrived)) {
        return true;
    }

    written_at_ = now;
    is_written_since_outage_ = true;
    if (outcome.error == ErrorCode::none) {
        failed_writes_ = 0;
        const bool repeats = (outcome.may_be_overtaken || outcome.is_ambiguous) &&
                             !std::exchange(has_repeated_, true);
        next_write_ = repeats ? now + pause_before_repeat : next_write_;
        return repeats;
    }

    failed_writes_ = std::max(failed_writes_ + 1,
                              std::min(failed_writes_ + outcome.attempts, tries_without_pause));

    // A write that was refused has stored nothing either, and the refusal may end at any time.
    if (outcome.error == error_code(Exception::server_device_busy)) {
        next_write_ = now + growing_pause(failed_writes_, 250ms, 10s);
    } else if (unit_replied(outcome.error) && outcome.error != error_code(Exception::acknowledge)) {
        next_write_ = now + growing_pause(failed_writes_, 12s, 1min);
    } else {
        next_write_ = now + growing_pause(failed_writes_);
    }
    return true;
}

void SettingPace::note_outage(Time last_seen, Time now) {
    if (!std::exchange(is_written_since_outage_, false)) {
        return;
    }

    outages_after_writes_ = last_seen < written_at_ + restart_delay ? outages_after_writes_ + 1 : 0;
    failed_writes_ = 0;
    next_write_ = now + growing_pause(outages_after_writes_);
}

} // namespace takt::modbus
