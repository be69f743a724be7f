// Waiting for another thread or process, on a machine that may be heavily loaded.
#pragma once

#include <chrono>
#include <functional>

namespace takt::test {

/// Only a failing test waits this long.
inline constexpr std::chrono::seconds patience{60};

/// Polls until `condition` holds. False if it still does not after `limit`.
[[nodiscard]] bool wait_until(const std::function<bool()>& condition,
                              std::chrono::nanoseconds limit = patience);

} // namespace takt::test
