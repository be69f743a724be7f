// The log, on standard error. Any thread but the scan thread may write to it, here or through
// spdlog's default logger; control characters in a message are replaced.
#pragma once

#include <string_view>

namespace takt::log {

/// Sets up spdlog's default logger. The program calls this once, before it logs anything.
void start();

void info(std::string_view message);
void warning(std::string_view message);
void error(std::string_view message);

} // namespace takt::log
