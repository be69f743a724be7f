// The log, on standard error. Any thread but the scan thread may write to it, here or through
// spdlog's default logger; control characters are neutralised on the way out.
#pragma once

#include <string_view>

namespace takt::log {

/// Makes spdlog's default logger the one described above. The program calls this once, first.
void start();

void info(std::string_view message);
void warning(std::string_view message);
void error(std::string_view message);

} // namespace takt::log
