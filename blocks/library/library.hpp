// The blocks of standard/ and process/, which are Structured Text built into the program. They do
// no I/O, so their driver only declares them. Any thread may call this.
#pragma once

#include "io/driver.hpp"

namespace takt::library {

std::shared_ptr<const io::Driver> make_driver();

} // namespace takt::library
