// The job behind Link::submit: single requests, first come, first served. I/O thread only.
#pragma once

#include "modbus/transport/link.hpp"

#include <deque>

namespace takt::modbus {

class RequestQueue : public Job {
public:
    void push(std::uint8_t unit, const Pdu& request, Link::Completion done) {
        waiting_.push_back({io::Clock::now(), unit, request, std::move(done)});
    }

    bool empty() const { return waiting_.empty(); }

    /// A long queue takes one turn at a time, like any other job, so it cannot starve the polls.
    Turn next_turn() const override {
        if (waiting_.empty()) {
            return {};
        }
        return {std::max(waiting_.front().queued_at, last_turn_), waiting_.front().unit};
    }

    Pdu begin(Time /*now*/) override { return waiting_.front().request; }

    void finish(const Outcome& outcome, Time now) override {
        const auto done = std::move(waiting_.front().done);
        waiting_.pop_front();
        last_turn_ = now;
        done(outcome);
    }

private:
    struct Waiting {
        Time queued_at;
        std::uint8_t unit = 0;
        Pdu request;
        Link::Completion done;
    };

    std::deque<Waiting> waiting_;
    Time last_turn_;
};

} // namespace takt::modbus
