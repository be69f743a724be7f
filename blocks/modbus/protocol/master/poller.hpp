// The job behind one master block. It is given orders, and works through their steps in cycles: at
// each interval, when triggered, and when a request changes. One thread at a time may call it.
#pragma once

#include "modbus/protocol/master/master.hpp"

namespace takt::modbus {

/// One request of a cycle.
struct PollStep {
    enum class Kind : std::uint8_t {
        poll,     ///< In every cycle, or as often as `every` allows.
        identity, ///< A poll whose reply must be `other`, or the cycle ends.
        output,   ///< In every cycle, and when it changes. `other` writes its safe value.
        setting,  ///< When it changes, and after its unit has been away.
    };

    Kind kind = Kind::poll;
    Duration every{};
    Pdu request;
    Pdu other;

    bool operator==(const PollStep&) const = default;
};

struct PollCommand {
    /// Changes when the unit or what is read changes, so that no reply lands in the wrong place.
    std::uint32_t subject = 0;
    std::uint32_t triggers = 0; ///< Each rise asks for one cycle.
    std::uint32_t halts = 0;    ///< Each rise asks for the safe values.
    std::uint8_t unit = 0;
    bool halted = false; ///< The program has not run since the last halt.
    bool cyclic = false;
    Duration interval{};
    std::vector<PollStep> steps;

    bool operator==(const PollCommand&) const = default;
};

/// Where things stand after a cycle.
struct PollResult {
    std::uint32_t subject = 0;
    std::uint32_t triggers = 0;  ///< Those that have been served.
    std::uint32_t halts = 0;     ///< Those that came before this cycle.
    std::uint32_t successes = 0; ///< This and the next count cycles, and wrap.
    std::uint32_t failures = 0;
    ErrorCode error = ErrorCode::none;
    Duration response_time{};
    std::vector<Pdu> replies; ///< By step: the latest, or empty if that failed.
};

class Poller : public Job {
public:
    /// Every order has this many steps.
    explicit Poller(std::size_t steps);

    void follow(const PollCommand& order, Time now);

    /// For a block that is no more: ends all polling, and sends these safe values if it has
    /// written.
    void wind_up(std::vector<Pdu> safe_values, Time now);

    /// The requests that would make its outputs safe.
    std::vector<Pdu> safe_values() const;

    /// Some safe value has been neither acknowledged nor, as yet, tried in vain.
    bool is_making_safe() const { return owes_safe_values() && urgent_; }
    bool owes_safe_values() const { return !safe_values_.empty(); }

    /// Its master has dropped it with a request under way.
    void interrupt() { running_ = Running::nothing; }

    Turn next_turn() const override;
    Pdu begin(Time now) override;
    void finish(const Outcome& outcome, Time now) override;

protected:
    virtual void publish(const PollResult& report) = 0;

private:
    enum class Running : std::uint8_t { nothing, step, superseded, safe_value };

    struct Progress {
        bool chosen = false;  ///< For the cycle that is under way.
        bool stale = true;    ///< It goes in the next cycle, whatever starts that.
        bool written = false; ///< Since the last safe value.
        ErrorCode error = ErrorCode::none;
        Time polled_at;
    };

    Time first_step_due() const;
    void start_cycle(Time now);
    void finish_step(const Outcome& outcome, Time now);
    void finish_cycle(ErrorCode fatal, Time now);
    void finish_safe_value(const Outcome& outcome, Time now);
    void send_safe_values(std::vector<Pdu> requests, Time now);
    void drop_safe_values();
    void start_afresh();

    PollCommand order_;
    PollResult report_;
    std::vector<Progress> progress_;

    Running running_ = Running::nothing;
    std::optional<std::size_t> step_; ///< The next of the cycle that is under way.
    std::uint32_t cycle_triggers_ = 0;
    unsigned silent_cycles_ = 0;
    Time step_due_;
    Time interval_due_;
    Time demand_due_ = never; ///< A trigger or a change is waiting.
    Time resting_until_;

    std::vector<Pdu> safe_values_; ///< Those that are still to go, the next one last.
    std::size_t postponed_ = 0;    ///< The first of those: the unit cannot take them for now.
    std::uint8_t safe_unit_ = 0;
    Time safe_due_;
    bool urgent_ = false;
};

} // namespace takt::modbus
