// Checks SQLite's write-ahead log before SQLite reads it. SQLite takes the first invalid frame for
// the end of the log, and drops all later commits without an error. Any thread may call these.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace takt::wal {

inline constexpr std::size_t header_size = 32;

/// What follows the last commit that SQLite would read.
enum class Ending {
    clean,   ///< Nothing, or frames from an earlier use of the file.
    torn,    ///< A last write that was interrupted.
    gap,     ///< Zeros, and then further commits: a power cut may reorder writes that way.
    damaged, ///< Bytes that no interrupted write explains.
};

struct Report {
    std::optional<std::int64_t> salt; ///< Identifies this use of the file. It needs a valid header.
    std::int64_t frames = 0;          ///< Up to the last commit that SQLite would read.
    Ending ending = Ending::clean;
};

/// `log` is the file's contents, or only its header if the salt is all that is needed.
Report inspect(std::string_view log);

} // namespace takt::wal
