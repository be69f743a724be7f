// What a master knows of one unit: its health, when it may be asked again, and its statistics. One
// thread at a time may call it.
#pragma once

#include "modbus/protocol/master/late_replies.hpp"
#include "modbus/protocol/master/request_health.hpp"

namespace takt::modbus {

enum class Health : std::uint8_t { unknown, up, down };

class Unit {
public:
    /// Counts one attempt in the statistics.
    void count(const Outcome& outcome);

    /// `request` is as it was before the reply. Returns whether this reply ends an outage.
    bool note_reply(const RequestHealth& request, Time now);

    /// `request` has counted the miss already.
    void note_miss(const RequestHealth& request, bool is_urgent);

    /// So many different requests have been missed in a row that the others need not be tried.
    bool has_missed_enough_requests() const;

    /// Declares it down, and starts the next pause. The last attempt took the line for `cost`. If
    /// the line `is_shared` with units that answer, the probes are kept below a tenth of its time.
    void back_off(Time now, Duration cost, bool is_shared);

    /// Allows a probe at once, as after the link has been reopened.
    void end_pause() { paused_until_ = {}; }

    Health health() const { return health_; }
    bool is_down() const { return health_ == Health::down; }
    bool is_paused(Time now) const { return now < paused_until_; }
    unsigned misses() const { return misses_; }
    ErrorCode last_error() const { return last_error_; }
    Time last_seen() const { return last_seen_; }

    Duration response_time() const { return response_time_; }
    Duration max_response_time() const { return max_response_time_; }
    Duration mean_response_time() const { return mean_response_time_; }

    /// Those that came from the unit itself, and not from its gateway.
    std::uint64_t own_replies() const { return own_replies_; }

    Traffic traffic;
    LateReplies late_replies;

    /// The Request::probe_rank that the last attempt had.
    Time last_probe_rank;

private:
    Health health_ = Health::unknown;
    ErrorCode last_error_ = ErrorCode::none;
    std::uint64_t own_replies_ = 0;
    Time last_seen_;

    // Both count since the last reply, and leave out isolated requests.
    unsigned misses_ = 0;
    unsigned missed_requests_ = 0;

    /// It has been silent, and it is not yet known whether that was to all requests or to some.
    bool may_have_been_offline_ = false;

    Duration pause_{};
    Time paused_until_;

    Duration response_time_{};
    Duration max_response_time_{};
    Duration mean_response_time_{};
};

} // namespace takt::modbus
