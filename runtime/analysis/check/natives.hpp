// Lists the instances of native blocks, wherever they are nested, and numbers them.
#pragma once

#include "analysis/check/catalog.hpp"

namespace takt::check {

/// Needs Executable::initial_memory, and writes each instance's number into it.
void list_native_instances(Catalog& catalog);

} // namespace takt::check
