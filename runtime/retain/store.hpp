// The SQLite file that holds retained data. Two threads may use it, never the scan thread: one for
// `commit`, and one at a time for `sync` and `checkpoint`. A commit does not wait for `sync`.
#pragma once

#include "retain/flush_mark.hpp"
#include "retain/store_files.hpp"
#include "retain/store_tables.hpp"

#include <atomic>
#include <mutex>

namespace takt {

class Store {
public:
    /// Opens and checks the file and its log, or creates them. Throws InputError if they are
    /// damaged or cannot be opened, and then leaves them unchanged.
    explicit Store(std::string path);

    /// Leaves all data in the one file, if the disk allows.
    ~Store();

    const std::string& path() const { return files_.main; }
    StoredState contents() const;

    /// Whether the log ended in an interrupted write when the store was opened.
    bool had_torn_write() const { return had_torn_write_; }

    /// The length of the write-ahead log.
    std::int64_t log_frames() const { return log_frames_; }

    // The calls below throw std::runtime_error.

    /// Writes what differs from `contents` in one transaction, which then survives a crash of the
    /// process. Returns false if nothing differs. After an exception the store is unchanged.
    bool commit(const StoredState& state);

    /// Makes all commits so far survive a power cut too. After a failed `sync` or `checkpoint` it
    /// writes the whole store anew, because Linux forgets the data that it could not flush.
    void sync();

    /// Moves the log into the main file, unless a reader such as a backup is using it.
    void checkpoint();

private:
    void check_files();
    void open_database();
    void open_database(const char* locking_mode);
    void write_new_file();
    void rewrite();
    bool empty_log();

    const StoreFiles files_;
    bool had_torn_write_ = false;
    std::atomic<std::int64_t> log_frames_{0};

    // `sync` and `checkpoint` use these. Closing a descriptor of the main file drops SQLite's locks
    // on it, so that one outlives the database.
    Descriptor main_file_;
    Descriptor log_file_;
    std::optional<FlushMark> mark_;
    std::int64_t main_checksum_ = 0;
    LogPosition flushed_;
    bool needs_rewrite_ = false;

    mutable std::mutex mutex_; ///< Guards the next two.
    std::optional<sqlite::Database> database_;
    StoredState contents_;
};

} // namespace takt
