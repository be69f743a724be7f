// What the sources that use Asio share. No public header may include this one.
#pragma once

#include "io/io_thread.hpp"

#include <asio/io_context.hpp>

namespace takt::io {

/// I/O objects that name this executor are quicker, to compile and to run, than Asio's default.
using Executor = asio::io_context::executor_type;

} // namespace takt::io
