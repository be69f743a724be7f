#include "retain/sqlite.hpp"

#include <sqlite3.h>

#include <cstring>

namespace takt::sqlite {
namespace {

constexpr int busy_timeout_ms = 1000;

Error last_error(sqlite3* database) {
    const int code = sqlite3_errcode(database);
    std::string message = sqlite3_errmsg(database);
    if (const int cause = sqlite3_system_errno(database);
        cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
        message += std::string{": "} + std::strerror(cause);
    }

    const bool is_corrupt = code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR;
    return {message, !is_corrupt};
}

void check(int result, sqlite3* database) {
    if (result != SQLITE_OK) {
        throw last_error(database);
    }
}

} // namespace

Statement::Statement(sqlite3_stmt* handle) : handle_{handle, sqlite3_finalize} {}

bool Statement::next_row() {
    if (sqlite3_step(handle_.get()) == SQLITE_ROW) {
        return true;
    }

    // This gives the error of the step, if there was one.
    check(sqlite3_reset(handle_.get()), sqlite3_db_handle(handle_.get()));
    return false;
}

std::int64_t Statement::integer(int column) const {
    return sqlite3_column_int64(handle_.get(), column);
}

std::string Statement::text(int column) const {
    const auto bytes = blob(column);
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::span<const std::byte> Statement::blob(int column) const {
    const auto* data = static_cast<const std::byte*>(sqlite3_column_blob(handle_.get(), column));
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

void Statement::bind(int index, std::int64_t value) {
    sqlite3_bind_int64(handle_.get(), index, value);
}

void Statement::bind(int index, const std::string& value) {
    sqlite3_bind_text64(handle_.get(), index, value.data(), value.size(), nullptr, SQLITE_UTF8);
}

void Statement::bind(int index, std::span<const std::byte> value) {
    sqlite3_bind_blob64(handle_.get(), index, value.data(), value.size(), nullptr);
}

Database::Database(const std::string& path) : handle_{nullptr, sqlite3_close_v2} {
    sqlite3* handle = nullptr;
    const int result = sqlite3_open(path.c_str(), &handle);
    handle_.reset(handle);
    check(result, handle);

    sqlite3_db_config(handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    sqlite3_busy_timeout(handle, busy_timeout_ms);

    // This hook replaces the one that makes automatic checkpoints.
    const auto on_commit = [](void* self, sqlite3*, const char*, int frames) {
        static_cast<Database*>(self)->log_frames_ = frames;
        return SQLITE_OK;
    };
    sqlite3_wal_hook(handle, on_commit, this);
}

void Database::execute(const std::string& sql) {
    check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr), handle_.get());
}

Statement Database::prepare(const char* sql) {
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(handle_.get(), sql, -1, &statement, nullptr), handle_.get());
    return Statement{statement};
}

Statement& Database::cached(const char* sql) {
    const auto found = cache_.find(sql);
    return (found != cache_.end() ? found : cache_.emplace(sql, prepare(sql)).first)->second;
}

Statement Database::first_row(const char* sql) {
    auto statement = prepare(sql);
    if (!statement.next_row()) {
        throw Error{"a row is missing", false};
    }
    return statement;
}

void Database::roll_back() noexcept {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

bool Database::checkpoint() {
    sqlite3_busy_timeout(handle_.get(), 0);
    const int result = sqlite3_wal_checkpoint_v2(handle_.get(), nullptr, SQLITE_CHECKPOINT_TRUNCATE,
                                                 nullptr, nullptr);
    sqlite3_busy_timeout(handle_.get(), busy_timeout_ms);

    if (result != SQLITE_BUSY) {
        check(result, handle_.get());
    }
    return result == SQLITE_OK;
}

void Database::checkpoint_on_close() {
    sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
}

} // namespace takt::sqlite
