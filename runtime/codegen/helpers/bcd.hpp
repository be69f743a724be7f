// Conversions between numbers and BCD. Compiled code calls them on the scan thread.
#pragma once

#include <cstdint>

namespace takt::helpers {

/// Each returns -1 for a value that it cannot convert.
std::int64_t from_bcd(std::int64_t digits);
std::int64_t to_bcd(std::int64_t number);

} // namespace takt::helpers
