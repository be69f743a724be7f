#include "modbus/masters/channel.hpp"

#include "base/log.hpp"

#include <fmt/core.h>

namespace takt::modbus {

std::string DeferredMessage::text() const {
    return fmt::format(fmt::runtime(format), first, second);
}

Channel::Channel(std::string name, std::size_t steps)
    : Poller{steps},
      name_{std::move(name)},
      assignments_{ChannelCommand{.order = {.steps = std::vector<PollStep>(steps)}}},
      reports_{PollResult{.replies = std::vector<Pdu>(steps)}} {}

void Channel::assign(const ChannelCommand& assignment) noexcept {
    // The vectors are of one size, so this allocates nothing.
    assignments_.back() = assignment;
    assignments_.publish();
}

void Channel::publish(const PollResult& report) {
    reports_.back() = report;
    reports_.publish();

    // Silence is the unit's health, which its link logs. These concern this block alone, and only
    // another error is news: one that comes and goes would fill the log.
    const bool refused = report.error != ErrorCode::none && unit_replied(report.error);
    if (report.error == last_error_) {
        return;
    }
    if (refused) {
        last_error_ = report.error;
        log::warning(fmt::format("{}: the device answers exception {:02X}, {}", name_,
                                 static_cast<unsigned>(report.error),
                                 name_of(static_cast<Exception>(report.error))));
    } else if (report.error == ErrorCode::wrong_device) {
        last_error_ = report.error;
        log::warning(fmt::format("{}: the unit answers, but is another model", name_));
    }
}

} // namespace takt::modbus
