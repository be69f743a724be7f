// The master of one link: it gives the line to its jobs in turn, retries, and backs off the units
// that are down. It does no I/O and reads no clock. One thread at a time may call it.
#pragma once

#include "modbus/protocol/master/transactor.hpp"
#include "modbus/protocol/master/unit.hpp"

#include <map>
#include <vector>

namespace takt::modbus {

/// Something that has requests to make, one at a time.
class Job {
public:
    struct Turn {
        Time due = never; ///< Of those that are due, the one that has waited longest goes first.
        std::uint8_t unit = 0;
        bool urgent = false; ///< Before all others, and even to a unit that is backed off.
    };

    virtual ~Job() = default;
    virtual Turn next_turn() const = 0;

    /// Its turn has come. `finish` follows, unless the job is removed first.
    virtual Pdu begin(Time now) = 0;
    virtual void finish(const Outcome& outcome, Time now) = 0;
};

/// The master's way out. No call may call the master in turn.
class Wire : public FrameObserver {
public:
    virtual void send(Bytes frame) = 0;
    virtual void health_changed(std::uint8_t number, const Unit& unit) = 0;
};

class Master {
public:
    enum class Connection : std::uint8_t {
        opening, ///< Requests wait, and one that was under way is tried again.
        open,
        down, ///< Requests fail at once.
    };

    /// `wire` must outlive it.
    Master(const LineRules& rules, Wire& wire);
    Master(const Master&) = delete;
    Master& operator=(const Master&) = delete;

    /// A job must live until it is removed, which it may not be from inside `advance`.
    void add(Job& job);
    void remove(Job& job);

    void set_rules(const LineRules& rules) { rules_ = rules; }
    void set_connection(Connection connection);
    void receive(Bytes bytes, Time now) { transactor_.receive(bytes, now); }

    /// After `receive`: until then it does no harm to leave what arrives unread.
    Time soonest_end(Time now) const { return transactor_.soonest_end(now); }

    /// Does all that is due, and says when to call it again at the latest. Call it also after any
    /// call above, and when a job's turn has changed.
    Time advance(Time now);

    /// A socket that has lost its framing, or through which nothing has answered for long, is
    /// better closed and opened again.
    bool doubts_connection() const;

    const std::map<std::uint8_t, Unit>& units() const { return units_; }
    const Discards& discards() const { return transactor_.discards(); }
    Traffic traffic() const;

    /// For how long the line has been taken so far, gaps and timeouts included.
    Duration busy_time() const { return busy_time_; }

private:
    struct Request {
        Job* job = nullptr; ///< Null once it has been removed.
        Job::Turn turn;
        Pdu pdu;
        unsigned attempts = 0;
        Time attempted_at;
        std::optional<Time> unanswered_since;
    };

    void end_attempt(const Outcome& outcome, Time now);
    void await_late_replies(const Outcome& outcome, Unit& unit, Time now);
    void end_request(const Outcome& outcome, Time now);
    bool deserves_retry(const Outcome& outcome) const;
    void refuse_hopeless_jobs(Time now);
    void choose_request(Time now);
    void attempt(Time now);
    Time earliest_start(const Job::Turn& turn) const;
    Time next_event(Time now) const;
    bool is_down(std::uint8_t unit) const;

    LineRules rules_;
    Wire& wire_;
    Transactor transactor_;
    Connection connection_ = Connection::opening;
    std::vector<Job*> jobs_;
    std::optional<Request> request_;
    std::map<std::uint8_t, Unit> units_;
    unsigned timeouts_in_a_row_ = 0;
    Duration busy_time_{};
};

} // namespace takt::modbus
