// The job behind one master block. It works through the steps of the block's command in cycles: at
// each interval, when triggered, and when a write changes. One thread at a time may call it.
#pragma once

#include "modbus/protocol/master/job.hpp"
#include "modbus/protocol/master/poll_command.hpp"
#include "modbus/protocol/master/setting_pace.hpp"

namespace takt::modbus {

class Poller : public Job {
public:
    /// Every command has this many steps.
    explicit Poller(std::size_t steps);

    void follow(const PollCommand& command, Time now);

    /// Sends nothing more until the next `follow`. A trigger that is still to be served fails.
    void suspend();

    /// Its master has dropped it with a request under way.
    void interrupt() { running_ = Running::nothing; }

    const PollCommand& command() const { return command_; }

    Time next_due() const override;
    void foresee(Outlook& outlook) const override;
    void begin(Time now) override;
    std::optional<Request> request() override;
    void sending() override;
    void kept_waiting() override;
    void finish(const Outcome& outcome, Time now) override;
    void unit_returned(std::uint8_t unit, Time last_seen, Time now) override;

protected:
    virtual void publish(const PollResult& result) = 0;

    virtual void note_write(const PollStep& step, WriteEvent event) = 0;

private:
    enum class Running : std::uint8_t { nothing, step, withdrawn };

    struct StepState {
        bool is_chosen = false; ///< For the cycle that is under way.
        bool is_needed = true;  ///< It goes in the next cycle, whatever starts that.
        bool is_absent = false; ///< It is optional, and the device has refused it.
        bool is_old = false;    ///< The block has been held up since this was read.
        ErrorCode error = ErrorCode::none;
        Time polled_at;
        Pdu reply;
        RequestHealth health;
        SettingPace pace;
    };

    bool is_regular(std::size_t step) const;
    Time first_needed_due() const;
    Time first_regular_due() const;
    Time probe_rank(std::size_t step) const;
    void start_cycle(Time now);
    void finish_step(const Outcome& outcome, Time now);
    void check_on_unit(const StepState& missed, Time now);
    void finish_cycle(Time now);
    void mark_outdated();
    void start_afresh();

    PollCommand command_;
    PollResult result_;
    std::vector<StepState> states_;

    Running running_ = Running::nothing;
    std::optional<std::size_t> step_; ///< The next of the cycle that is under way.
    std::uint32_t cycle_triggers_ = 0;
    Duration response_time_{};
    Time interval_due_;
    Time demand_due_ = never; ///< A trigger or a change is waiting.
    Time resting_until_;
};

} // namespace takt::modbus
