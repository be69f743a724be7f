// The size of a cache line. Data that two threads write is kept this far apart, to avoid false
// sharing.
#pragma once

#include <cstddef>

namespace takt {

inline constexpr std::size_t cache_line = 64;

} // namespace takt
