#include "modbus/protocol/master/poller.hpp"

#include <utility>

namespace takt::modbus {
namespace {

/// A cycle can fail without taking any time, so one that fails is not repeated at once.
constexpr Duration rest_after_failure = std::chrono::milliseconds{20};

constexpr Duration safe_value_retry = std::chrono::seconds{1};

bool is_write(const PollStep& step) {
    return step.kind == PollStep::Kind::output || step.kind == PollStep::Kind::setting;
}

/// Any other exception would only be repeated.
bool may_pass(ErrorCode error) {
    return error == error_code(Exception::server_device_busy) ||
           error == error_code(Exception::server_device_failure);
}

} // namespace

Poller::Poller(std::size_t steps) : progress_(steps) {
    order_.steps.resize(steps);
    report_.replies.resize(steps);
}

void Poller::follow(const PollCommand& order, Time now) {
    if (order.halts != order_.halts) {
        // The safe values are those of the halt's own order, and go to the unit that it names.
        order_.steps = order.steps;
        order_.unit = order.unit;
        send_safe_values(safe_values(), now);
        report_.triggers = order.halted ? order.triggers : order_.triggers;
        start_afresh();
    } else if (order.subject != order_.subject) {
        start_afresh();
    }

    const bool being_served = step_ && order.triggers == cycle_triggers_;
    bool wanted = order.triggers != report_.triggers && !being_served;
    for (std::size_t i = 0; i < progress_.size(); ++i) {
        if (is_write(order.steps[i]) && order.steps[i].request != order_.steps[i].request) {
            progress_[i].stale = true;
            wanted = wanted || order.cyclic;
        }
    }
    if (wanted) {
        demand_due_ = std::min(demand_due_, now);
    }

    const bool starts = order.cyclic && (!order_.cyclic || order.subject != order_.subject);
    interval_due_ = starts ? now : std::min(interval_due_, now + order.interval);

    // Safe values that could not be delivered must not overtake the program that runs again.
    if ((order.cyclic || wanted) && !urgent_) {
        drop_safe_values();
    }
    if (!order.cyclic && order.triggers == report_.triggers) {
        demand_due_ = never;
    }
    order_ = order;
}

void Poller::start_afresh() {
    if (running_ == Running::step) {
        running_ = Running::superseded;
    }
    step_.reset();
    demand_due_ = never;
    order_.cyclic = false;

    for (auto& progress : progress_) {
        progress = {.written = progress.written};
    }
    for (auto& reply : report_.replies) {
        reply.clear();
    }
}

void Poller::wind_up(std::vector<Pdu> safe_values, Time now) {
    start_afresh();
    report_.triggers = order_.triggers;
    send_safe_values(std::move(safe_values), now);
}

std::vector<Pdu> Poller::safe_values() const {
    std::vector<Pdu> requests;
    for (std::size_t i = 0; i < progress_.size(); ++i) {
        const auto& step = order_.steps[i];
        if (step.kind == PollStep::Kind::output && progress_[i].written && !step.other.empty()) {
            requests.push_back(step.other);
        }
    }
    return requests;
}

void Poller::send_safe_values(std::vector<Pdu> requests, Time now) {
    if (requests.empty()) {
        return;
    }
    if (running_ == Running::safe_value) {
        running_ = Running::superseded;
    }

    safe_values_.assign(requests.rbegin(), requests.rend());
    safe_unit_ = order_.unit;
    safe_due_ = now;
    postponed_ = 0;
    urgent_ = true;

    for (auto& progress : progress_) {
        progress.written = false;
    }
}

// The outputs may still be on, so the next halt owes them again, whatever is written until then.
void Poller::drop_safe_values() {
    for (auto& progress : progress_) {
        progress.written = progress.written || !safe_values_.empty();
    }
    safe_values_.clear();
}

Job::Turn Poller::next_turn() const {
    if (!safe_values_.empty()) {
        return {safe_due_, safe_unit_, urgent_};
    }
    if (step_) {
        return {step_due_, order_.unit};
    }

    const bool is_asked =
        order_.triggers != report_.triggers || std::ranges::any_of(progress_, &Progress::stale);
    const auto periodic = order_.cyclic ? std::max(interval_due_, first_step_due()) : never;
    const auto due = std::min(is_asked ? demand_due_ : never, periodic);
    return {std::max(due, resting_until_), order_.unit};
}

// From when a periodic cycle would have a request to make.
Time Poller::first_step_due() const {
    auto due = never;
    for (std::size_t i = 0; i < progress_.size(); ++i) {
        if (progress_[i].stale) {
            return {};
        }
        if (const auto& step = order_.steps[i]; step.kind != PollStep::Kind::setting) {
            due = std::min(due, progress_[i].polled_at + step.every);
        }
    }
    return due;
}

Pdu Poller::begin(Time now) {
    if (!safe_values_.empty()) {
        running_ = Running::safe_value;
        return safe_values_.back();
    }
    if (!step_) {
        start_cycle(now);
    }

    running_ = Running::step;
    auto& progress = progress_[*step_];
    progress.stale = false;
    progress.written = true;
    progress.polled_at = now;
    return order_.steps[*step_].request;
}

void Poller::start_cycle(Time now) {
    const bool triggered = order_.triggers != report_.triggers;
    const bool periodic = order_.cyclic && interval_due_ <= now;
    cycle_triggers_ = order_.triggers;
    demand_due_ = never;

    // Intervals that were missed are dropped: no drift, and no burst after a stall.
    if (periodic) {
        interval_due_ += order_.interval;
        interval_due_ = interval_due_ > now ? interval_due_ : now + order_.interval;
    }

    for (std::size_t i = progress_.size(); i-- > 0;) {
        const auto& step = order_.steps[i];
        auto& progress = progress_[i];
        const bool regular = step.kind != PollStep::Kind::setting;
        const bool aged = now - progress.polled_at >= step.every;

        progress.chosen = progress.stale || (regular && (triggered || (periodic && aged)));
        if (progress.chosen) {
            step_ = i;
        }
    }

    // A trigger is answered with a request, even by a block that has only settings.
    step_ = step_.value_or(progress_.size() - 1);
}

void Poller::finish(const Outcome& outcome, Time now) {
    const auto finished = std::exchange(running_, Running::nothing);
    if (finished == Running::safe_value) {
        finish_safe_value(outcome, now);
    } else if (finished == Running::step) {
        finish_step(outcome, now);
    }
}

void Poller::finish_step(const Outcome& outcome, Time now) {
    const auto& step = order_.steps[*step_];
    auto& progress = progress_[*step_];

    auto error = outcome.error;
    report_.replies[*step_] = error == ErrorCode::none ? outcome.reply : Pdu{};
    if (!outcome.reply.empty()) {
        report_.response_time = outcome.response_time;
    }

    const bool is_identity = step.kind == PollStep::Kind::identity;
    if (is_identity && error == ErrorCode::none && outcome.reply != step.other) {
        error = ErrorCode::wrong_device;
    }
    if (error != ErrorCode::none && (is_identity || !unit_replied(error))) {
        progress.stale = true;
        finish_cycle(error, now);
        return;
    }

    progress.error = error;
    progress.stale = progress.stale || error != ErrorCode::none;
    if (step.kind == PollStep::Kind::setting) {
        // The slow polls read the settings back.
        for (auto& other : progress_) {
            other.polled_at = {};
        }
    }

    do {
        ++*step_;
    } while (*step_ < progress_.size() && !progress_[*step_].chosen);

    step_due_ = now;
    if (*step_ == progress_.size()) {
        finish_cycle(ErrorCode::none, now);
    }
}

void Poller::finish_cycle(ErrorCode fatal, Time now) {
    step_.reset();
    silent_cycles_ = fatal == ErrorCode::none ? 0 : silent_cycles_ + 1;

    // What answers next may be another device. Settings wear its memory, so one lost frame is not
    // reason enough to write them again.
    report_.error = fatal;
    for (std::size_t i = 0; i < progress_.size(); ++i) {
        const auto kind = order_.steps[i].kind;
        if (fatal != ErrorCode::none) {
            const bool away = silent_cycles_ >= Unit::attempts_until_down;
            progress_[i].stale = progress_[i].stale || kind != PollStep::Kind::setting || away;
            if (kind != PollStep::Kind::identity || fatal != ErrorCode::wrong_device) {
                report_.replies[i].clear();
            }
        } else if (report_.error == ErrorCode::none) {
            report_.error = progress_[i].error;
        }
    }

    if (report_.error == ErrorCode::none) {
        ++report_.successes;
    } else {
        ++report_.failures;
        resting_until_ = now + rest_after_failure;
    }

    report_.subject = order_.subject;
    report_.halts = order_.halts;
    report_.triggers = cycle_triggers_;
    publish(report_);
}

void Poller::finish_safe_value(const Outcome& outcome, Time now) {
    if (safe_values_.empty()) {
        return;
    }

    if (unit_replied(outcome.error)) {
        // For the log alone: the block takes no report from before its latest halt.
        if (outcome.error != ErrorCode::none) {
            report_.error = outcome.error;
            publish(report_);
        }

        if (may_pass(outcome.error)) {
            std::ranges::rotate(safe_values_, safe_values_.end() - 1);
            ++postponed_;
        } else {
            safe_values_.pop_back();
        }
        if (safe_values_.size() > postponed_) {
            urgent_ = true;
            return;
        }
    }

    postponed_ = 0;
    urgent_ = false;
    safe_due_ = now + safe_value_retry;
    if (order_.cyclic || demand_due_ != never) {
        drop_safe_values();
    }
}

} // namespace takt::modbus
