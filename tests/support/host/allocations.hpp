// Counts heap allocations, for tests that prove that a piece of code makes none.
#pragma once

#include <cstddef>

namespace takt::test {

/// How often the calling thread has allocated so far, with `new` or with `malloc` and its kin.
std::size_t allocations_of_this_thread();

} // namespace takt::test
