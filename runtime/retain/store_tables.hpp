// The tables of a store, and how a StoredState is written to them and read back. One thread at a
// time uses a Database, never the scan thread.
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

namespace tables {

inline constexpr int format_version = 1;

/// Fills an empty database.
void create(sqlite::Database& database, const StoredState& state);

/// Throws sqlite::Error for any damage, and InputError, which names `path`, for another version.
StoredState read(sqlite::Database& database, const std::string& path);

/// Writes the difference in one transaction. Returns false if there is none. After an exception the
/// database is unchanged.
bool update(sqlite::Database& database, const StoredState& stored, const StoredState& state);

} // namespace tables
} // namespace takt
