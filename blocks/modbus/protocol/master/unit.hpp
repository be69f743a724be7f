// What a master knows of one unit: its health, when it may be asked again, and its statistics. One
// thread at a time may call it.
#pragma once

#include "modbus/protocol/master/outcome.hpp"

namespace takt::modbus {

enum class Health : std::uint8_t { unknown, up, down };

class Unit {
public:
    /// A unit is down after this many attempts in a row without its reply.
    static constexpr unsigned attempts_until_down = 3;
    static constexpr Duration shortest_pause = std::chrono::milliseconds{250};
    static constexpr Duration longest_pause = std::chrono::seconds{10};

    /// Counts one attempt.
    void note(const Outcome& outcome);

    /// Ends a request, whose last attempt took the line for `cost`. If it is `shared` with units
    /// that answer, the probes of one that is down are kept below a tenth of the line's time.
    void conclude(Time now, Duration cost, bool shared);

    /// Asks for a probe at once, as after the link has been reopened.
    void end_pause() { paused_until_ = {}; }

    Health health() const { return health_; }
    bool is_paused(Time now) const { return health_ == Health::down && now < paused_until_; }
    ErrorCode last_error() const { return last_error_; }

    Duration response_time() const { return response_time_; }
    Duration max_response_time() const { return max_response_time_; }
    Duration mean_response_time() const { return mean_response_time_; }

    Traffic traffic;

    /// Until then a reply to an earlier attempt may be on its way, so no new request is sent.
    Time unsettled_until;

private:
    Health health_ = Health::unknown;
    ErrorCode last_error_ = ErrorCode::none;
    unsigned failures_ = 0;
    Duration pause_{};
    Time paused_until_;

    Duration response_time_{};
    Duration max_response_time_{};
    Duration mean_response_time_{};
};

} // namespace takt::modbus
