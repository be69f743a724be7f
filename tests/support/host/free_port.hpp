// TCP ports for tests that run side by side.
#pragma once

#include <cstdint>

namespace takt::test {

/// A port that is free on loopback, and that no other call gives out while this process lives, in
/// any process. It lies below the range from which the kernel picks, so no client takes it either.
std::uint16_t free_port();

} // namespace takt::test
