// The job behind Link::submit: single requests, first come, first served. I/O thread only.
#pragma once

#include "modbus/protocol/master/job.hpp"

#include <deque>
#include <functional>
#include <list>

namespace takt::modbus {

class RequestQueue final : public Job {
public:
    struct Item {
        std::uint8_t unit = 0;
        Pdu request;
        std::function<void(const Outcome&)> done;

        /// Asked before each attempt. A request that is no longer wanted fails with exception 04.
        std::function<bool()> is_wanted;
    };

    void push(Item item) { waiting_.push_back(std::move(item)); }
    bool empty() const { return waiting_.empty(); }

    std::string_view name() const override { return "a gateway's client"; }
    Time next_due() const override { return waiting_.empty() ? never : Time{}; }
    void foresee(Outlook& outlook) const override;
    void begin(Time now) override;
    std::optional<Request> request() override;
    void finish(const Outcome& outcome, Time now) override;

private:
    /// Clients repeat their requests, so each that was made lately has a health of its own.
    struct Known {
        std::uint8_t unit = 0;
        Pdu head; ///< The function and the address.
        Time asked_at;
        RequestHealth health;
    };

    std::deque<Item> waiting_;
    std::list<Known> known_; ///< The latest first.
    bool is_withdrawn_ = false;
};

} // namespace takt::modbus
