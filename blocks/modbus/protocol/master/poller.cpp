#include "modbus/protocol/master/poller.hpp"

#include <algorithm>
#include <utility>

namespace takt::modbus {
namespace {

/// A cycle can fail without taking any time, so one that fails is not repeated at once.
constexpr Duration rest_after_failure = std::chrono::milliseconds{20};

bool is_setting(const PollStep& step) {
    return step.kind == PollStep::Kind::setting;
}

bool is_unsupported(ErrorCode error) {
    return is_unknown_to_unit(error) || error == error_code(Exception::illegal_data_value);
}

} // namespace

Poller::Poller(std::size_t steps) : states_(steps) {
    command_.steps.resize(steps);
    result_.replies.resize(steps);
}

void Poller::follow(const PollCommand& command, Time now) {
    if (command.halts != command_.halts) {
        result_.triggers = command.halted ? command.triggers : command_.triggers;
        start_afresh();
    } else if (command.target != command_.target) {
        start_afresh();
    }

    const bool being_served = step_ && command.triggers == cycle_triggers_;
    bool wanted = command.triggers != result_.triggers && !being_served;
    for (std::size_t i = 0; i < states_.size(); ++i) {
        if (command.steps[i].is_write() && command.steps[i].request != command_.steps[i].request) {
            states_[i].is_needed = true;
            states_[i].pace = {};
            wanted = wanted || command.cyclic;
        }
    }
    if (wanted) {
        demand_due_ = std::min(demand_due_, now);
    }

    const bool starts = command.cyclic && !command_.cyclic;
    interval_due_ = starts ? now : std::min(interval_due_, now + command.interval);

    if (!command.cyclic && command.triggers == result_.triggers) {
        demand_due_ = never;
    }
    command_ = command;
}

void Poller::start_afresh() {
    if (running_ == Running::step) {
        running_ = Running::withdrawn;
    }
    step_.reset();
    demand_due_ = never;
    command_.cyclic = false;

    for (auto& state : states_) {
        state = {.health = state.health};
        state.health.forget();
    }
}

void Poller::suspend() {
    start_afresh();
    if (result_.triggers != command_.triggers) {
        cycle_triggers_ = command_.triggers;
        states_.front().error = ErrorCode::timeout;
        finish_cycle({});
    } else {
        mark_outdated();
    }
}

Time Poller::next_due() const {
    if (step_) {
        return {};
    }
    if (demand_due_ == never && !command_.cyclic) {
        return never;
    }

    const auto needed = first_needed_due();
    const bool is_triggered = command_.triggers != result_.triggers;
    const auto demanded = is_triggered ? demand_due_ : std::max(demand_due_, needed);
    const auto periodic =
        command_.cyclic ? std::max(interval_due_, std::min(needed, first_regular_due())) : never;
    return std::max(std::min(demanded, periodic), resting_until_);
}

/// Whether a step is repeated although nothing has changed.
bool Poller::is_regular(std::size_t step) const {
    return !is_setting(command_.steps[step]) && !states_[step].is_absent;
}

Time Poller::first_needed_due() const {
    auto due = never;
    for (const auto& state : states_) {
        due = state.is_needed ? std::min(due, state.pace.next_write()) : due;
    }
    return due;
}

Time Poller::first_regular_due() const {
    auto due = never;
    for (std::size_t i = 0; i < states_.size(); ++i) {
        if (const auto& step = command_.steps[i]; is_regular(i)) {
            due = std::min(due, states_[i].polled_at + step.every);
        }
    }
    return due;
}

void Poller::foresee(Outlook& outlook) const {
    if (outlook.unit() != command_.unit) {
        return;
    }

    const auto after_this_cycle = command_.cyclic ? interval_due_ : never;
    const auto next_cycle = step_ ? after_this_cycle : next_due();
    for (std::size_t i = 0; i < states_.size(); ++i) {
        const auto& step = command_.steps[i];
        const auto& state = states_[i];

        if (step_ && i >= *step_ && state.is_chosen) {
            outlook.add(state.health, {}, probe_rank(i));
        } else if (state.is_needed || (is_regular(i) && step.every == Duration{})) {
            outlook.add(state.health, std::max(next_cycle, state.pace.next_write()), probe_rank(i));
        } else if (is_regular(i)) {
            outlook.add_if_needed(state.health, next_cycle);
        }

        // Nothing else is asked until the identity has been confirmed.
        if (step.kind == PollStep::Kind::identity && (state.is_needed || step_ == i)) {
            return;
        }
    }
}

/// A setting is a probe only if there is nothing else to ask.
Time Poller::probe_rank(std::size_t step) const {
    const auto rank = states_[step].health.probe_rank();
    return is_setting(command_.steps[step]) ? rank + std::chrono::years{100} : rank;
}

void Poller::begin(Time now) {
    if (!step_) {
        start_cycle(now);
    }
    running_ = Running::step;
    states_[*step_].polled_at = now;
}

void Poller::start_cycle(Time now) {
    const bool triggered = command_.triggers != result_.triggers;
    const bool periodic = command_.cyclic && interval_due_ <= now;
    cycle_triggers_ = command_.triggers;
    demand_due_ = never;

    // Intervals that were missed are dropped: no drift, and no burst after a stall.
    if (periodic) {
        interval_due_ += command_.interval;
        interval_due_ = interval_due_ > now ? interval_due_ : now + command_.interval;
    }

    for (std::size_t i = states_.size(); i-- > 0;) {
        const auto& step = command_.steps[i];
        auto& state = states_[i];
        const bool is_due = now - state.polled_at >= step.every;

        state.is_chosen = (state.is_needed && state.pace.next_write() <= now) ||
                          (is_regular(i) && (triggered || (periodic && is_due)));
        if (state.is_chosen) {
            step_ = i;
        }
    }

    // A trigger is answered with a request, even by a block that has only settings.
    step_ = step_.value_or(states_.size() - 1);
}

std::optional<Job::Request> Poller::request() {
    if (running_ != Running::step) {
        return std::nullopt;
    }
    return Request{command_.unit, command_.steps[*step_].request, states_[*step_].health,
                   probe_rank(*step_)};
}

void Poller::sending() {
    states_[*step_].is_needed = false;
    if (const auto& step = command_.steps[*step_]; step.is_write()) {
        note_write(step, WriteEvent::sent);
    }
}

void Poller::kept_waiting() {
    for (std::size_t i = 0; i < states_.size(); ++i) {
        auto& state = states_[i];
        state.is_old = !command_.steps[i].is_write() && !state.reply.empty();
        state.is_needed = state.is_needed || state.is_old;
    }
    mark_outdated();
}

void Poller::mark_outdated() {
    if (!std::exchange(result_.is_outdated, true)) {
        publish(result_);
    }
}

void Poller::finish(const Outcome& outcome, Time now) {
    if (std::exchange(running_, Running::nothing) != Running::step) {
        return;
    }
    finish_step(outcome, now);

    const bool has_failed = states_[*step_].error != ErrorCode::none;
    const bool may_be_another_device =
        has_failed && command_.steps[*step_].kind == PollStep::Kind::identity;
    do {
        ++*step_;
        if (may_be_another_device && *step_ < states_.size()) {
            auto& skipped = states_[*step_];
            skipped.reply.clear();
            skipped.is_needed = skipped.is_needed || !is_setting(command_.steps[*step_]) ||
                                outcome.error == ErrorCode::none;
        }
    } while (*step_ < states_.size() && (may_be_another_device || !states_[*step_].is_chosen));

    if (*step_ == states_.size()) {
        finish_cycle(now);
    } else if (has_failed && result_.error == ErrorCode::none) {
        mark_outdated();
    }
}

void Poller::finish_step(const Outcome& outcome, Time now) {
    const auto& step = command_.steps[*step_];
    auto& state = states_[*step_];

    state.is_old = false;
    state.error = outcome.error;
    state.reply = outcome.error == ErrorCode::none ? outcome.reply : Pdu{};
    if (!outcome.reply.empty()) {
        response_time_ = outcome.response_time;
    }
    if (step.kind == PollStep::Kind::identity && !state.reply.empty() &&
        state.reply != step.other) {
        state.error = ErrorCode::wrong_device;
    }

    state.is_absent = step.is_optional && is_unsupported(state.error);
    if (state.is_absent) {
        state.error = ErrorCode::none;
        state.is_needed = false;
        return;
    }
    state.is_needed = state.is_needed || state.error != ErrorCode::none;

    if (step.is_write() && (outcome.attempts == 0 || is_unknown_to_unit(outcome.error))) {
        note_write(step, outcome.attempts == 0 ? WriteEvent::skipped : WriteEvent::unknown);
    }
    if (outcome.attempts == 0) {
        return;
    }

    if (!unit_replied(outcome.error) && !state.health.is_isolated()) {
        check_on_unit(state, now);
    }
    if (is_setting(step)) {
        state.is_needed = state.pace.note_write(outcome, now) || state.is_needed;

        // The slow polls read the settings back.
        for (auto& other : states_) {
            other.polled_at = {};
        }
    }
}

// After a miss, the other reads show whether the whole unit is silent. A block with settings must
// find that out before the unit is back, however long its interval is.
void Poller::check_on_unit(const StepState& missed, Time now) {
    for (std::size_t i = 0; i < states_.size(); ++i) {
        if (!command_.steps[i].is_write()) {
            states_[i].is_needed = true;
            states_[i].is_chosen = true;
        }
    }

    if (command_.cyclic && missed.health.misses() < misses_until_back_off &&
        std::ranges::any_of(command_.steps, is_setting)) {
        demand_due_ = now;
    }
}

void Poller::finish_cycle(Time now) {
    step_.reset();

    result_.error = ErrorCode::none;
    for (std::size_t i = states_.size(); i-- > 0;) {
        if (states_[i].error != ErrorCode::none) {
            result_.error = states_[i].error;
            result_.failed_step = i;
        }
        result_.replies[i] = states_[i].reply;
    }

    if (result_.error == ErrorCode::none) {
        ++result_.successes;
    } else {
        ++result_.failures;
        resting_until_ = now + rest_after_failure;
    }

    result_.target = command_.target;
    result_.halts = command_.halts;
    result_.triggers = cycle_triggers_;
    result_.response_time = response_time_;
    result_.is_outdated = std::ranges::any_of(states_, &StepState::is_old);
    publish(result_);
}

// What answers now may have restarted, or be another device. So the identity is checked, the
// settings and outputs are written, and the slow polls are read, without waiting for the interval.
void Poller::unit_returned(std::uint8_t unit, Time last_seen, Time now) {
    if (unit != command_.unit) {
        return;
    }

    for (std::size_t i = 0; i < states_.size(); ++i) {
        auto& state = states_[i];
        state.health.end_pause();
        if (is_setting(command_.steps[i])) {
            state.pace.note_outage(last_seen, now);
        }

        const bool is_running = running_ == Running::step && step_ == i;
        state.is_needed = state.is_needed || !is_running;
    }

    if (command_.cyclic) {
        demand_due_ = std::min(demand_due_, now);
    }
}

} // namespace takt::modbus
