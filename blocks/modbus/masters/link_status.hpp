// A link as the status snapshot shows it. I/O thread only.
#pragma once

#include "field/status.hpp"
#include "io/link.hpp"

namespace takt::field {

LinkStatus status_of(const io::Link& link);

} // namespace takt::field
