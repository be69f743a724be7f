#include "modbus/masters/channel.hpp"

#include "base/log.hpp"

#include <fmt/core.h>

namespace takt::io {

std::string Complaint::text() const {
    return fmt::format(fmt::runtime(format), first, second);
}

Channel::Channel(std::string name, std::size_t steps)
    : Poller{steps},
      name_{std::move(name)},
      assignments_{Assignment{.order = {.steps = std::vector<modbus::Step>(steps)}}},
      reports_{modbus::Report{.replies = std::vector<modbus::Pdu>(steps)}} {}

void Channel::assign(const Assignment& assignment) noexcept {
    // The vectors are of one size, so this allocates nothing.
    assignments_.back() = assignment;
    assignments_.publish();
}

void Channel::publish(const modbus::Report& report) {
    reports_.back() = report;
    reports_.publish();

    // Silence is the unit's health, which its link logs. These concern this block alone, and only
    // another error is news: one that comes and goes would fill the log.
    const bool refused = report.error != modbus::ErrorCode::none && unit_replied(report.error);
    if (report.error == last_error_) {
        return;
    }
    if (refused) {
        last_error_ = report.error;
        log::warning(fmt::format("{}: the device answers exception {:02X}, {}", name_,
                                 static_cast<unsigned>(report.error),
                                 name_of(static_cast<modbus::Exception>(report.error))));
    } else if (report.error == modbus::ErrorCode::wrong_device) {
        last_error_ = report.error;
        log::warning(fmt::format("{}: the unit answers, but is another model", name_));
    }
}

} // namespace takt::io
