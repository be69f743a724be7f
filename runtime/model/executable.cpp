#include "model/executable.hpp"

#include <fmt/core.h>

namespace takt {

std::string describe(const Fault& fault, const Executable& executable) {
    if (fault.cause == FaultCause::watchdog) {
        return "the watchdog stopped a scan that ran too long";
    }

    const auto& bounds = executable.sites.at(fault.site).bounds;
    return fmt::format("index {} is outside {}..{}", fault.value, bounds.low, bounds.high);
}

} // namespace takt
