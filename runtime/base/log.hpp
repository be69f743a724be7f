// The log, on standard error. Any thread but the scan thread may write to it. Control characters in
// a message are replaced.
#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

namespace takt::log {

/// The values are the priorities of syslog and the journal.
enum class Level { error = 3, warning = 4, info = 6 };

void info(std::string_view message);
void warning(std::string_view message);
void error(std::string_view message);

/// Whole lines that are already formatted and printable, such as diagnostics.
void verbatim(Level level, std::string_view lines);

/// From now on only a thread of the log's own waits for standard error. The other threads put their
/// messages in a bounded queue, which drops them when it is full. Call it at most once.
void start_queue();

/// Waits until the queue is written, but no longer than `limit`.
void flush(std::chrono::nanoseconds limit = std::chrono::seconds{1});

/// How many messages the queue has dropped, or could not write.
std::uint64_t dropped();

/// Discards all later messages.
void mute();

} // namespace takt::log
