// The distance at which two threads' data stop slowing each other down.
#pragma once

#include <cstddef>

namespace takt {

inline constexpr std::size_t cache_line = 64;

} // namespace takt
