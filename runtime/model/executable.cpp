#include "model/executable.hpp"

#include <fmt/core.h>

namespace takt {

std::string describe(const Fault& fault, const Executable& executable) {
    if (fault.cause == FaultCause::watchdog) {
        return "the watchdog stopped a scan that ran too long";
    }

    const auto& bounds = executable.sites.at(fault.site).bounds;
    const auto* what = fault.cause == FaultCause::index_out_of_bounds ? "index" : "value";
    return fmt::format("{} {} is outside {}..{}", what, fault.value, bounds.low, bounds.high);
}

} // namespace takt
