// Reads a device profile. Any thread may call this.
#pragma once

#include "base/diagnostics.hpp"
#include "modbus/profiles/profile.hpp"

namespace takt::modbus {

/// Nothing if it has errors. The positions in the result point into `source`.
std::optional<Profile> load_profile(const Source& source, Diagnostics& diagnostics);

} // namespace takt::modbus
