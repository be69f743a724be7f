// The profiles that are built in: the XML files of this folder. Any thread may call this.
#pragma once

#include "base/source.hpp"

#include <span>

namespace takt::devices {

/// The sources live as long as the process.
std::span<const Source> built_in_sources();

} // namespace takt::devices
