// The SQLite file that holds retained data. One thread at a time uses it, never the scan thread;
// only `sync` may be called by another thread at any time.
#pragma once

#include "retain/sqlite.hpp"
#include "retain/state_layout.hpp"

namespace takt {

/// Retained memory after one finished scan.
struct StoredState {
    std::shared_ptr<const StateLayout> variables; ///< Null if nothing has been stored yet.
    Bytes image;                                  ///< As RetainedImage lays it out.
    std::chrono::nanoseconds plc_time{};
};

class Store {
public:
    static constexpr int format_version = 1;

    /// Opens and checks the file, or creates it. Throws InputError if it is damaged or cannot be
    /// opened, and then leaves the file unchanged.
    explicit Store(std::string path);

    /// Renames the file, so that the next Store starts empty. Returns the new name, or "" if there
    /// was no file.
    static std::string set_aside(const std::string& path);

    const std::string& path() const { return path_; }
    const StoredState& contents() const { return contents_; }

    /// Writes what differs from `contents` in one transaction, which then survives a crash of the
    /// process. Returns false if nothing differs. After an exception the store is unchanged.
    bool commit(const StoredState& state);

    /// Makes all commits so far survive a power cut too. Throws std::system_error.
    void sync() const;

private:
    void open(const char* locking_mode);
    void read_layout();
    void read_image();
    void write_layout(const StoredState& state);
    void write_chunks(const StoredState& state, const std::vector<std::size_t>& numbers);

    std::string path_;
    std::optional<sqlite::Database> database_;
    StoredState contents_;
};

} // namespace takt
