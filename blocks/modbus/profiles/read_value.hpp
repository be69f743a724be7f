// Reads the elements of a profile that describe values: `<input>`, `<holding>` and the others.
#pragma once

#include "base/xml.hpp"
#include "modbus/profiles/profile.hpp"

namespace takt::modbus::profile {

/// Adds the value, and those of its `<with>` elements, to `profile`, which already has the device's
/// own attributes and all that comes before `element`.
void read_value(const xml::Element& element, Profile::Table table, Profile& profile,
                Diagnostics& diagnostics);

} // namespace takt::modbus::profile
