// The blocks of standard/ and process/, which are Structured Text built into the program. Any
// thread may call this.
#pragma once

#include "base/diagnostics.hpp"
#include "model/project.hpp"

namespace takt::blocks {

void add_library(Project& project, Diagnostics& diagnostics);

} // namespace takt::blocks
