// A small file beside the store, which records how much of the write-ahead log has been flushed.
// Without it, a log that was truncated or deleted would look like one that a power cut has torn. It
// exists from the opening of a store until a clean close. One thread at a time uses it.
#pragma once

#include "base/descriptor.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace takt {

struct LogPosition {
    /// The checksum of the main file that the log belongs to. So a mark does not apply to a backup
    /// that has been restored, or after another program has moved the log into the file.
    std::int64_t main_file = 0;
    std::int64_t salt = 0;
    std::int64_t frames = 0;

    bool operator==(const LogPosition&) const = default;
};

class FlushMark {
public:
    /// Nothing if there is no such file. One that is empty or torn gives 0 frames.
    static std::optional<LogPosition> read(const std::string& path);

    /// Creates the file, or keeps its contents. On a full disk there may be no file.
    explicit FlushMark(const std::string& path);

    /// The mark is not flushed, and a failure is ignored: an older position is still true.
    void advance(const LogPosition& position);

    /// Call this before the log is emptied. Throws std::system_error.
    void clear();

private:
    bool write(const LogPosition& position);

    LogPosition written_;
    Descriptor file_;
};

} // namespace takt
