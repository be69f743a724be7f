#include "retain/store.hpp"

#include "base/descriptor.hpp"
#include "base/input_error.hpp"

#include <fmt/core.h>

#include <fcntl.h>

#include <cstring>
#include <filesystem>

namespace takt {
namespace {

namespace fs = std::filesystem;

/// "takt" in ASCII.
constexpr std::int64_t application_id = 0x74616B74;

// A commit rewrites whole pages, so pages are as small as SQLite allows. Two chunks fill one.
constexpr std::size_t chunk_size = 224;
constexpr const char* schema = R"(
    PRAGMA page_size = 512;
    BEGIN;
    CREATE TABLE layout (image_size INTEGER NOT NULL, checksum INTEGER NOT NULL);
    CREATE TABLE variables (path TEXT NOT NULL, type TEXT NOT NULL, enumerators TEXT NOT NULL,
                            position INTEGER NOT NULL, size INTEGER NOT NULL, bit INTEGER NOT NULL);
    CREATE TABLE chunks (number INTEGER PRIMARY KEY, bytes BLOB NOT NULL,
                         plc_time INTEGER NOT NULL, checksum INTEGER NOT NULL);
    INSERT INTO layout VALUES (0, 0);
)";

/// FNV-1a. SQLite notices damage to its own structures, but not to the values in them.
class Checksum {
public:
    Checksum& add(std::span<const std::byte> bytes) {
        for (const auto byte : bytes) {
            hash_ = (hash_ ^ std::to_integer<std::uint64_t>(byte)) * 0x100000001B3;
        }
        return *this;
    }

    Checksum& add(const std::string& text) { return add(std::as_bytes(std::span{text})); }
    Checksum& add(std::int64_t number) { return add(std::as_bytes(std::span{&number, 1})); }

    std::int64_t value() const { return static_cast<std::int64_t>(hash_); }

private:
    std::uint64_t hash_ = 0xCBF29CE484222325;
};

std::int64_t bit_column(const StateVariable& variable) {
    return variable.bit ? *variable.bit : -1;
}

std::int64_t layout_checksum(const StateLayout& variables, std::int64_t image_size) {
    Checksum sum;
    for (const auto& variable : variables) {
        sum.add(variable.path).add(variable.type).add(variable.enumerators);
        sum.add(variable.offset).add(variable.size).add(bit_column(variable));
    }
    return sum.add(image_size).value();
}

std::size_t chunk_count(const Bytes& image) {
    return (image.size() + chunk_size - 1) / chunk_size;
}

std::span<const std::byte> chunk_of(const Bytes& image, std::size_t number) {
    const auto rest = std::span{image}.subspan(number * chunk_size);
    return rest.first(std::min(rest.size(), chunk_size));
}

void require(bool condition, const char* damage) {
    if (!condition) {
        throw sqlite::Error{damage, false};
    }
}

void sync_file(const fs::path& path) {
    const Descriptor file{open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    if (!file || fdatasync(file.get()) != 0) {
        throw std::system_error{errno, std::generic_category()};
    }
}

/// SQLite would take an empty file for a new one, and drop a log that it cannot read. Both would
/// lose data without an error.
void check_signatures(const std::string& path) {
    const auto start_of = [](const std::string& file) {
        std::string bytes(64, '\0');
        const Descriptor opened{open(file.c_str(), O_RDONLY | O_CLOEXEC)};
        if (!opened && errno != ENOENT) {
            throw sqlite::Error{std::strerror(errno), true};
        }
        const auto count = opened ? read(opened.get(), bytes.data(), bytes.size()) : 0;
        return bytes.substr(0, static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    };

    // A log that is no longer than its header holds no commit, and a power cut may have torn it.
    constexpr std::size_t log_header = 32;
    const auto log = start_of(path + "-wal");
    require(start_of(path).starts_with("SQLite format 3"), "it is not an SQLite file");
    require(log.size() <= log_header || log.starts_with("\x37\x7F\x06"),
            "its write-ahead log is unreadable");
}

/// The file is created under a temporary name and renamed when it is complete. So an empty store is
/// always a damaged one.
void create_store(const std::string& path) {
    const auto temporary = path + ".new";
    for (const auto& stale : {temporary, temporary + "-journal", path + "-wal", path + "-shm"}) {
        fs::remove(stale);
    }

    sqlite::Database{temporary}.execute(
        fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT;", schema,
                    application_id, Store::format_version));
    fs::rename(temporary, path);
    sync_file(fs::absolute(path).parent_path());
}

} // namespace

Store::Store(std::string path) : path_{std::move(path)} {
    try {
        if (!fs::exists(path_)) {
            create_store(path_);
        }
        check_signatures(path_);

        try {
            open("NORMAL");
        } catch (const sqlite::Error& error) {
            if (!error.is_io_error) {
                throw;
            }

            // This mode shuts other readers out, but needs no disk space, so it works on a full
            // disk.
            open("EXCLUSIVE");
        }
    } catch (const sqlite::Error& error) {
        if (error.is_io_error) {
            throw InputError{fmt::format("cannot open {}: {}", path_, error.what())};
        }
        throw InputError{fmt::format("the retained data in {} is damaged: {}", path_, error.what()),
                         "restore it from a backup, or start with --cold, which sets the file "
                         "aside and gives every variable its initial value"};
    }
}

void Store::open(const char* locking_mode) {
    contents_ = {};
    database_.emplace(path_);
    database_->execute(fmt::format("PRAGMA locking_mode = {}", locking_mode));

    require(database_->first_row("PRAGMA application_id").integer(0) == application_id,
            "it is not a takt store");
    if (const auto version = database_->first_row("PRAGMA user_version").integer(0);
        version != format_version) {
        throw InputError{fmt::format("{} has format version {}, and this takt reads version {}",
                                     path_, version, format_version),
                         "use the takt that wrote it, or start with --cold to set it aside"};
    }
    require(database_->first_row("PRAGMA integrity_check(1)").text(0) == "ok",
            "SQLite's integrity check fails");
    read_layout();
    read_image();

    // With NORMAL, a commit does not wait for the disk. `sync` does that, on another thread.
    database_->execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                       "PRAGMA wal_autocheckpoint = 4000");
    database_->checkpoint_on_close();
}

void Store::read_layout() {
    StateLayout variables;
    auto rows = database_->prepare(
        "SELECT path, type, enumerators, position, size, bit FROM variables ORDER BY rowid");
    while (rows.next_row()) {
        auto& variable = variables.emplace_back(rows.text(0), rows.text(1), rows.text(2));
        variable.offset = static_cast<std::uint32_t>(rows.integer(3));
        variable.size = static_cast<std::uint32_t>(rows.integer(4));
        if (rows.integer(5) >= 0) {
            variable.bit = static_cast<std::uint8_t>(rows.integer(5) % 8);
        }
    }

    const auto layout = database_->first_row("SELECT image_size, checksum FROM layout");
    const auto size = layout.integer(0);
    if (size == 0 && variables.empty()) {
        return;
    }

    const auto is_inside = [&](const StateVariable& variable) {
        return std::int64_t{variable.offset} + variable.size <= size;
    };
    require(layout.integer(1) == layout_checksum(variables, size) && size >= areas::d.end() &&
                std::ranges::all_of(variables, is_inside),
            "the list of variables has a wrong checksum");
    contents_.variables = std::make_shared<const StateLayout>(std::move(variables));
    contents_.image.resize(static_cast<std::size_t>(size));
}

void Store::read_image() {
    auto& image = contents_.image;
    auto rows = database_->prepare("SELECT bytes, plc_time, checksum FROM chunks ORDER BY number");

    std::size_t number = 0;
    for (; rows.next_row(); ++number) {
        const auto bytes = rows.blob(0);
        const auto time = rows.integer(1);
        const auto sum = Checksum{}.add(static_cast<std::int64_t>(number)).add(bytes).add(time);
        require(number < chunk_count(image) && bytes.size() == chunk_of(image, number).size() &&
                    rows.integer(2) == sum.value(),
                "some of the data has a wrong checksum");

        std::ranges::copy(bytes, &image[number * chunk_size]);
        contents_.plc_time = std::max(contents_.plc_time, std::chrono::nanoseconds{time});
    }
    require(number == chunk_count(image), "some of the data is missing");
}

std::string Store::set_aside(const std::string& path) {
    if (!fs::exists(path)) {
        return {};
    }

    std::string aside;
    for (int number = 1; aside.empty() || fs::exists(aside); ++number) {
        aside = fmt::format("{}.old{}", path, number);
    }

    // Rename the log second. A log without its file is ignored, but a file without its log is out
    // of date.
    fs::rename(path, aside);
    if (fs::exists(path + "-wal")) {
        fs::rename(path + "-wal", aside + "-wal");
    }
    return aside;
}

bool Store::commit(const StoredState& state) {
    const bool same_layout =
        contents_.variables && contents_.image.size() == state.image.size() &&
        (contents_.variables == state.variables || *contents_.variables == *state.variables);

    std::vector<std::size_t> changed;
    for (std::size_t number = 0; number < chunk_count(state.image); ++number) {
        const auto chunk = chunk_of(state.image, number);
        if (!same_layout ||
            std::memcmp(chunk.data(), &contents_.image[number * chunk_size], chunk.size()) != 0) {
            changed.push_back(number);
        }
    }
    if (changed.empty()) {
        contents_.variables = state.variables;
        return false;
    }

    try {
        database_->cached("BEGIN IMMEDIATE").run();
        if (!same_layout) {
            write_layout(state);
        }
        write_chunks(state, changed);
        database_->cached("COMMIT").run();
    } catch (const sqlite::Error&) {
        database_->roll_back();
        throw;
    }
    contents_ = state;
    return true;
}

void Store::write_layout(const StoredState& state) {
    database_->execute("DELETE FROM variables; DELETE FROM chunks");

    const auto size = static_cast<std::int64_t>(state.image.size());
    database_->prepare("UPDATE layout SET image_size = ?, checksum = ?")
        .run(size, layout_checksum(*state.variables, size));

    auto insert = database_->prepare("INSERT INTO variables VALUES (?, ?, ?, ?, ?, ?)");
    for (const auto& variable : *state.variables) {
        insert.run(variable.path, variable.type, variable.enumerators, variable.offset,
                   variable.size, bit_column(variable));
    }
}

void Store::write_chunks(const StoredState& state, const std::vector<std::size_t>& numbers) {
    auto& write = database_->cached(
        "INSERT INTO chunks VALUES (?1, ?2, ?3, ?4) "
        "ON CONFLICT (number) DO UPDATE SET bytes = ?2, plc_time = ?3, checksum = ?4");

    const auto time = state.plc_time.count();
    for (const auto number : numbers) {
        const auto key = static_cast<std::int64_t>(number);
        const auto bytes = chunk_of(state.image, number);
        write.run(key, bytes, time, Checksum{}.add(key).add(bytes).add(time).value());
    }
}

void Store::sync() const {
    // SQLite keeps its locks on the other two files, so closing this one does not drop them.
    sync_file(path_ + "-wal");
}

} // namespace takt
