// Lists the instances of native blocks, however deeply they are nested, and numbers them.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// Fills in `executable.natives`, and writes each instance's number into `initial_memory`.
void list_native_instances(Tables& tables, Executable& executable);

} // namespace takt::check
