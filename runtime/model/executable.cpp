#include "model/executable.hpp"

#include <fmt/core.h>

#include <csignal>

namespace takt {
namespace {

std::string_view meaning_of_signal(std::int64_t number) {
    switch (number) {
    case SIGFPE:
        return "an arithmetic trap (SIGFPE)";
    case SIGILL:
        return "an illegal instruction (SIGILL)";
    case SIGBUS:
        return "a bad memory access (SIGBUS)";
    default:
        return "a bad memory access or a full stack (SIGSEGV)";
    }
}

} // namespace

std::string describe(const Fault& fault, const Executable& executable) {
    if (fault.cause == FaultCause::watchdog) {
        return "the watchdog stopped a scan that ran too long";
    }
    if (fault.cause == FaultCause::signal) {
        return fmt::format("{} stopped the scan; this is a fault in takt, please report it",
                           meaning_of_signal(fault.value));
    }

    const auto& bounds = executable.sites.at(fault.site).bounds;
    return fmt::format("index {} is outside {}..{}", fault.value, bounds.low, bounds.high);
}

} // namespace takt
