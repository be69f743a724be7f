// What a master knows of one request that is made again and again. A request that gets no reply is
// backed off alone, so that it costs its unit's other requests little. One thread at a time may
// call it.
#pragma once

#include "modbus/protocol/master/outcome.hpp"

namespace takt::modbus {

/// A request is backed off, and a unit can be down, after this many missed replies in a row.
inline constexpr unsigned misses_until_back_off = 3;
inline constexpr Duration shortest_back_off = std::chrono::milliseconds{250};
inline constexpr Duration longest_back_off = std::chrono::seconds{10};

class RequestHealth {
public:
    void note_attempt(const Pdu& request, Time now);
    void note_reply(const Pdu& reply);

    /// `unit_replies` counts all replies of the request's unit so far.
    void note_miss(ErrorCode error, std::uint64_t unit_replies);

    /// Starts the next pause. The last attempt took the line for `cost`.
    void back_off(Time now, Duration cost);
    void end_pause() { paused_until_ = {}; }

    /// For a request that now asks for something else.
    void forget();

    /// A write of another value may be sent once in each pause, as the value may be the cause.
    bool is_paused(const Pdu& request, Time now) const;

    bool is_backed_off() const { return pause_ > Duration{}; }

    /// It has been missed both before and after a reply to another request. So the fault is its
    /// own, and says nothing of its unit.
    bool is_isolated() const { return isolated_misses_ > 0; }
    bool is_newly_isolated() const { return isolated_misses_ == 1; }

    /// Of the requests to a unit that is down, the one with the earliest rank is the next probe.
    Time probe_rank() const;

    Time attempted_at() const { return attempted_at_; }
    unsigned misses() const { return misses_; }
    ErrorCode last_error() const { return last_error_; }
    const Pdu& last_reply() const { return last_reply_; }

    /// The log has said that it gets no reply.
    bool is_reported = false;

private:
    unsigned misses_ = 0;
    unsigned isolated_misses_ = 0;
    std::uint64_t unit_replies_ = 0; ///< At the last miss.
    ErrorCode last_error_ = ErrorCode::none;
    Pdu last_request_;
    Pdu last_reply_;
    Time attempted_at_;
    Duration pause_{};
    Time paused_until_;
    Time next_early_attempt_;
};

} // namespace takt::modbus
