// A small wrapper for the parts of SQLite that the store needs, with RAII and exceptions. One
// thread at a time.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>

struct sqlite3;
struct sqlite3_stmt;

namespace takt::sqlite {

struct Error : std::runtime_error {
    Error(const std::string& message, bool is_io_error)
        : std::runtime_error{message}, is_io_error{is_io_error} {}

    /// True if the system failed a read or a write. False if the file's contents are damaged.
    bool is_io_error;
};

class Statement {
public:
    explicit Statement(sqlite3_stmt* handle);

    /// Runs the statement with these parameters.
    template <class... Values>
    void run(const Values&... values) {
        [[maybe_unused]] int index = 0;
        (bind(++index, values), ...);
        next_row();
    }

    /// Returns false after the last row. The statement is then ready to run again.
    bool next_row();

    std::int64_t integer(int column) const;
    std::string text(int column) const;

    /// Valid until the next row.
    std::span<const std::byte> blob(int column) const;

private:
    void bind(int index, std::int64_t value);
    void bind(int index, const std::string& value);
    void bind(int index, std::span<const std::byte> value);

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

class Database {
public:
    /// Creates the file if there is none. Closing does not change the file, unless
    /// `checkpoint_on_close` was called.
    explicit Database(const std::string& path);
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;

    void execute(const std::string& sql);
    Statement prepare(const char* sql);

    /// For a statement that runs often, and always to its end. `sql` must be a literal.
    Statement& cached(const char* sql);

    /// Runs a query, and moves to its first row, which must exist.
    Statement first_row(const char* sql);

    /// Abandons the open transaction, if there is one.
    void roll_back() noexcept;

    /// The length of the write-ahead log after the latest commit. No commit starts a checkpoint.
    int log_frames() const { return log_frames_; }

    /// Moves the write-ahead log into the file, and truncates it. Returns false, without waiting,
    /// if another connection prevents that.
    bool checkpoint();

    /// Closing will move the write-ahead log into the file.
    void checkpoint_on_close();

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
    std::map<const char*, Statement> cache_;
    int log_frames_ = 0;
};

} // namespace takt::sqlite
