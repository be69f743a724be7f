// The little of SQLite that the store needs, with ownership and exceptions. One thread at a time.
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
    Error(const std::string& message, bool from_disk)
        : std::runtime_error{message}, from_disk{from_disk} {}

    /// The system has refused a read or a write. Otherwise the file's contents are at fault.
    bool from_disk;
};

class Statement {
public:
    explicit Statement(sqlite3_stmt* handle);

    /// Runs it with these parameters.
    template <class... Values>
    void run(const Values&... values) {
        [[maybe_unused]] int index = 0;
        (bind(++index, values), ...);
        next_row();
    }

    /// False after the last row, and then it is ready to run again.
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
    /// Creates the file if there is none. Closing does not change it, unless `tidy_on_close`.
    explicit Database(const std::string& path);

    void execute(const std::string& sql);
    Statement prepare(const char* sql);

    /// For a statement that runs often, and always to its end. `sql` must be a literal.
    Statement& cached(const char* sql);

    /// Runs a query, and stands at its first row, which must exist.
    Statement first_row(const char* sql);

    /// Abandons the open transaction, if there is one.
    void roll_back() noexcept;

    /// Closing will move the write-ahead log into the file.
    void tidy_on_close();

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
    std::map<const char*, Statement> cache_;
};

} // namespace takt::sqlite
