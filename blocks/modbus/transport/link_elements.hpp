// The `<serial>` and `<tcp>` elements of a project file. Any thread may call this.
#pragma once

#include "load/extensions.hpp"

namespace takt::modbus {

void declare_link_elements(FormatExtensions& extensions);

} // namespace takt::modbus
