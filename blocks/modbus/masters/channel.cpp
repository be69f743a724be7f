#include "modbus/masters/channel.hpp"

#include "base/log.hpp"
#include "modbus/protocol/master/requests.hpp"

#include <fmt/core.h>

namespace takt::modbus {

std::string DeferredMessage::text() const {
    return fmt::format(fmt::runtime(format), first, second);
}

Channel::Channel(std::string name, std::size_t steps)
    : Poller{steps},
      name_{std::move(name)},
      commands_{ChannelCommand{.poll = {.steps = std::vector<PollStep>(steps)}}},
      results_{PollResult{.replies = std::vector<Pdu>(steps)}} {}

void Channel::send(const ChannelCommand& command) noexcept {
    // The vectors are of one size, so this allocates nothing.
    commands_.back() = command;
    commands_.publish();
}

void Channel::publish(const PollResult& result) {
    results_.back() = result;
    results_.publish();

    // The link logs silence. These concern this block alone, and only
    // another error is logged: one that comes and goes would fill the log.
    const bool refused = result.error != ErrorCode::none && unit_replied(result.error);
    if (result.error == logged_error_) {
        return;
    }
    if (refused) {
        logged_error_ = result.error;
        log::warning(fmt::format("{}: the device answers exception {:02X}, {}, to {}", name_,
                                 static_cast<unsigned>(result.error),
                                 name_of(static_cast<Exception>(result.error)),
                                 identify(command().steps[result.failed_step].request)));
    } else if (result.error == ErrorCode::wrong_device) {
        logged_error_ = result.error;
        log::warning(fmt::format("{}: the unit answers, but is another model", name_));
    }
}

} // namespace takt::modbus
