// Seeded random programs that are free of errors, but may divide by zero or fault on an index.
#pragma once

#include "rig/rig.hpp"

namespace takt::test {

Sketch random_program(unsigned seed, int statements);

} // namespace takt::test
