// The files of one store, and the operations on them that bypass SQLite. All throw
// std::system_error. Any thread but the scan thread may call them.
#pragma once

#include "base/descriptor.hpp"

#include <cstdint>
#include <string>

namespace takt {

struct StoreFiles {
    std::string main;
    std::string log = main + "-wal";
    std::string log_index = main + "-shm";
    std::string mark = main + "-mark"; ///< See FlushMark.
    std::string draft = main + ".new"; ///< A new main file, while it is being written.

    /// A new main file that is complete and flushed. If it exists, the other files are out of date.
    std::string replacement = main + ".next";

    /// If there is a replacement, it becomes the main file. A crash at any point is harmless, since
    /// the next call continues the work.
    void finish_replacement() const;

    /// Renames the store, so that the next one starts empty. Returns the new name, or "" if there
    /// was no store.
    std::string set_aside() const;

    void flush_folder() const;
};

/// An invalid descriptor if the file does not exist.
Descriptor open_if_present(const std::string& path);

/// The first `limit` bytes, or "" for an invalid descriptor.
std::string read_contents(const Descriptor& file, std::size_t limit = SIZE_MAX);

void flush_file(const Descriptor& file);

} // namespace takt
