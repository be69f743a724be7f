// Logs each place that divides by zero, once. One thread at a time, never the scan thread.
#pragma once

#include "scan/application.hpp"

namespace takt {

class DivisionLog {
public:
    /// Logs the sites that are new since the last call, and returns the total number of divisions
    /// by zero. Every call must be for the same application.
    std::uint64_t update(const Application& application);

private:
    std::vector<bool> logged_;
};

} // namespace takt
