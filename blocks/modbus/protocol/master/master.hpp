// The master of one link. It gives the line to its jobs in turn, retries, and backs off the
// requests and the units that get no reply. It does no I/O and reads no clock. One thread at a time
// may call it.
#pragma once

#include "modbus/protocol/master/job.hpp"
#include "modbus/protocol/master/transactor.hpp"
#include "modbus/protocol/master/unit.hpp"

#include <map>
#include <vector>

namespace takt::modbus {

/// The master's way out. No call may call the master in turn.
class Wire : public FrameObserver {
public:
    virtual void send(Bytes frame) = 0;
    virtual void health_changed(std::uint8_t number, const Unit& unit) = 0;

    /// A request has been backed off although its unit is not down, or is answered again.
    virtual void health_changed(const Job& job, const Job::Request& request) = 0;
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

    /// A job must live until it is removed. Neither may be called from inside `advance`.
    void add(Job& job);
    void remove(Job& job);

    void set_rules(const LineRules& rules) { rules_ = rules; }
    void set_connection(Connection connection, Time now);
    void receive(Bytes bytes, Time now) { transactor_.receive(bytes, now); }

    /// After `receive`: until then it does no harm to leave what arrives unread.
    Time soonest_end(Time now) const { return transactor_.soonest_end(now); }

    /// Does all that is due, and says when to call it again at the latest. Call it also after any
    /// call above, and when a job has changed.
    Time advance(Time now);

    /// A socket that has lost its framing, or through which nothing is answered, is better closed
    /// and opened again.
    bool doubts_connection() const { return is_hung_ || (!attempt_ && transactor_.lost()); }

    /// After `advance`: some request is waiting for the line.
    bool has_requests() const;

    const std::map<std::uint8_t, Unit>& units() const { return units_; }
    const Discards& discards() const { return transactor_.discards(); }
    Traffic traffic() const;

    /// For how long the line has been taken so far, gaps and timeouts included.
    Duration busy_time() const { return busy_time_; }

private:
    /// A job, and how far its present request has come.
    struct Entry {
        Job* job = nullptr;
        bool has_begun = false;
        bool has_been_resent = false; ///< After the device closed the connection.
        unsigned attempts = 0;
        std::uint64_t ticket = 0; ///< The lowest goes first.

        /// Time in which the line served other requests is left out. `never` once the job knows.
        Time waiting_since;
    };

    struct Attempt {
        Job* job = nullptr; ///< Null once it has been removed.
        std::uint8_t unit = 0;
        Pdu pdu;
        Time sent_at;
        bool is_probe = false;
        bool is_on_used_connection = false;
    };

    // These are in master.cpp.
    void prepare(Entry& entry, Time now);
    Entry* choose(Time now);
    void send(Entry& entry, Time now);
    Transactor::Caution caution_for(const Job::Request& request, const Unit& unit, Time now) const;
    bool must_ask_again(const Entry& entry, Time now) const;
    void end_attempt(Outcome outcome, Time now);
    void end_cut_attempt(Time now);
    void end_request(Entry& entry, Outcome outcome, Time now);
    void requeue_after_miss(Entry* missed, std::uint8_t unit, Time now);
    Time earliest_start(const Entry& entry, const Job::Request& request) const;
    Time too_late_at(const Entry& entry) const;
    Time next_event(Time now) const;
    Entry* entry_of(const Job* job);
    bool is_under_way(const Entry& entry) const { return attempt_ && attempt_->job == entry.job; }

    // These are in master_health.cpp.
    ErrorCode reason_to_skip(const Job::Request& request, Time now) const;
    bool may_probe(const Job::Request& request, const Unit& unit, Time now) const;
    Job::Outlook outlook_for(std::uint8_t unit, Time now) const;
    void note_reply(const Attempt& attempt, const Outcome& outcome, Time now);
    void note_miss(const Attempt& attempt, const Outcome& outcome, Duration cost, Time now);
    bool deserves_retry(const Entry& entry, const Outcome& outcome) const;
    void back_off_request(Job& job, Duration cost, Time now);
    void announce_return(std::uint8_t unit, Time last_seen, Time now);

    LineRules rules_;
    Wire& wire_;
    Transactor transactor_;
    std::vector<Entry> entries_;
    std::optional<Attempt> attempt_;
    std::map<std::uint8_t, Unit> units_;
    std::uint64_t tickets_ = 0;
    Duration busy_time_{};

    Connection connection_ = Connection::opening;
    Time closed_at_;
    std::optional<Time> down_since_;
    bool connection_has_answered_ = false;
    unsigned timeouts_in_a_row_ = 0;
    bool is_hung_ = false;
};

} // namespace takt::modbus
