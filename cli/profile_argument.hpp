// The TYPE that `takt device` and `takt blocks` are given.
#pragma once

#include "modbus/profiles/catalog.hpp"

namespace takt::cli {

/// The built-in profile of that type, or the one in the file of that name. It is null once the
/// file's errors have been printed. If it is neither this throws, and suggests `others` too.
modbus::ProfilePtr profile_argument(const std::string& type, std::vector<std::string> others);

} // namespace takt::cli
