// Something that has requests for a master to make, one at a time: a block's polls, its safe
// values, or a gateway's queue. The master makes every call, and no call may call the master in
// turn.
#pragma once

#include "modbus/protocol/master/request_health.hpp"

#include <algorithm>
#include <optional>
#include <string_view>

namespace takt::modbus {

class Job {
public:
    /// It is valid until the job is next called.
    struct Request {
        std::uint8_t unit = 0;
        const Pdu& pdu;
        RequestHealth& health;
        Time probe_rank = health.probe_rank();
        bool is_urgent = false; ///< It goes before all others, and is never backed off.
        bool may_retry = true;
    };

    /// What the jobs are going to ask of one unit.
    class Outlook {
    public:
        Outlook(std::uint8_t unit, Time now) : unit_{unit}, now_{now} {}

        std::uint8_t unit() const { return unit_; }
        Time now() const { return now_; }

        /// A request that will be made at about `due`.
        void add(const RequestHealth& health, Time due, Time rank) {
            add_if_needed(health, due);
            if (due <= now_ + longest_wait_for_probe) {
                best_probe_rank_ = std::min(best_probe_rank_, rank);
            }
        }

        /// A request that will be made by then if its job misses another.
        void add_if_needed(const RequestHealth& health, Time due) {
            has_witness_ =
                has_witness_ || (health.misses() == 0 && due <= now_ + longest_wait_for_witness);
        }

        /// A request that has not been missed is due soon, and will show whether the unit is there.
        bool has_witness() const { return has_witness_; }
        Time best_probe_rank() const { return best_probe_rank_; }

    private:
        static constexpr Duration longest_wait_for_witness = std::chrono::seconds{10};
        static constexpr Duration longest_wait_for_probe = std::chrono::seconds{3};

        std::uint8_t unit_;
        Time now_;
        bool has_witness_ = false;
        Time best_probe_rank_ = never;
    };

    virtual ~Job() = default;

    /// For the log.
    virtual std::string_view name() const = 0;

    virtual Time next_due() const = 0;
    virtual void foresee(Outlook& outlook) const = 0;

    /// The next request is due. `finish` follows, unless the job is removed first.
    virtual void begin(Time now) = 0;

    /// The request that has begun, with its latest data. Nothing withdraws it.
    virtual std::optional<Request> request() = 0;

    /// Before each attempt.
    virtual void sending() {}

    /// The request has waited for the line for so long that earlier replies are no longer fresh.
    virtual void kept_waiting() {}

    virtual void finish(const Outcome& outcome, Time now) = 0;

    /// A unit is back after an outage, in which it may have restarted.
    virtual void unit_returned(std::uint8_t /*unit*/, Time /*last_seen*/, Time /*now*/) {}
};

} // namespace takt::modbus
