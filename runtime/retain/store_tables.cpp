#include "retain/store_tables.hpp"

#include "base/input_error.hpp"
#include "retain/checksum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace takt::tables {
namespace {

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

void read_layout(sqlite::Database& database, StoredState& state) {
    StateLayout variables;
    auto rows = database.prepare(
        "SELECT path, type, enumerators, position, size, bit FROM variables ORDER BY rowid");
    while (rows.next_row()) {
        auto& variable = variables.emplace_back(rows.text(0), rows.text(1), rows.text(2));
        variable.offset = static_cast<std::uint32_t>(rows.integer(3));
        variable.size = static_cast<std::uint32_t>(rows.integer(4));
        if (rows.integer(5) >= 0) {
            variable.bit = static_cast<std::uint8_t>(rows.integer(5) % 8);
        }
    }

    const auto layout = database.first_row("SELECT image_size, checksum FROM layout");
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
    state.variables = std::make_shared<const StateLayout>(std::move(variables));
    state.image.resize(static_cast<std::size_t>(size));
}

void read_image(sqlite::Database& database, StoredState& state) {
    auto& image = state.image;
    auto rows = database.prepare("SELECT bytes, plc_time, checksum FROM chunks ORDER BY number");

    std::size_t number = 0;
    for (; rows.next_row(); ++number) {
        const auto bytes = rows.blob(0);
        const auto time = rows.integer(1);
        const auto sum = Checksum{}.add(static_cast<std::int64_t>(number)).add(bytes).add(time);
        require(number < chunk_count(image) && bytes.size() == chunk_of(image, number).size() &&
                    rows.integer(2) == sum.value(),
                "some of the data has a wrong checksum");

        std::ranges::copy(bytes, &image[number * chunk_size]);
        state.plc_time = std::max(state.plc_time, std::chrono::nanoseconds{time});
    }
    require(number == chunk_count(image), "some of the data is missing");
}

void write_layout(sqlite::Database& database, const StoredState& state) {
    database.execute("DELETE FROM variables; DELETE FROM chunks");

    const auto size = static_cast<std::int64_t>(state.image.size());
    database.prepare("UPDATE layout SET image_size = ?, checksum = ?")
        .run(size, layout_checksum(*state.variables, size));

    auto insert = database.prepare("INSERT INTO variables VALUES (?, ?, ?, ?, ?, ?)");
    for (const auto& variable : *state.variables) {
        insert.run(variable.path, variable.type, variable.enumerators, variable.offset,
                   variable.size, bit_column(variable));
    }
}

void write_chunks(sqlite::Database& database, const StoredState& state,
                  const std::vector<std::size_t>& numbers) {
    auto& write = database.cached(
        "INSERT INTO chunks VALUES (?1, ?2, ?3, ?4) "
        "ON CONFLICT (number) DO UPDATE SET bytes = ?2, plc_time = ?3, checksum = ?4");

    const auto time = state.plc_time.count();
    for (const auto number : numbers) {
        const auto key = static_cast<std::int64_t>(number);
        const auto bytes = chunk_of(state.image, number);
        write.run(key, bytes, time, Checksum{}.add(key).add(bytes).add(time).value());
    }
}

} // namespace

void create(sqlite::Database& database, const StoredState& state) {
    database.execute(fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT;",
                                 schema, application_id, format_version));
    update(database, {}, state);
}

StoredState read(sqlite::Database& database, const std::string& path) {
    require(database.first_row("PRAGMA application_id").integer(0) == application_id,
            "it is not a takt store");
    if (const auto version = database.first_row("PRAGMA user_version").integer(0);
        version != format_version) {
        throw InputError{fmt::format("{} has format version {}, and this takt reads version {}",
                                     path, version, format_version),
                         "use the takt that wrote it, or start with --cold to set it aside"};
    }
    require(database.first_row("PRAGMA integrity_check(1)").text(0) == "ok",
            "SQLite's integrity check fails");

    StoredState state;
    read_layout(database, state);
    read_image(database, state);
    return state;
}

bool update(sqlite::Database& database, const StoredState& stored, const StoredState& state) {
    const bool same_layout =
        stored.variables && stored.image.size() == state.image.size() &&
        (stored.variables == state.variables || *stored.variables == *state.variables);

    std::vector<std::size_t> changed;
    for (std::size_t number = 0; number < chunk_count(state.image); ++number) {
        const auto chunk = chunk_of(state.image, number);
        if (!same_layout ||
            std::memcmp(chunk.data(), &stored.image[number * chunk_size], chunk.size()) != 0) {
            changed.push_back(number);
        }
    }
    if (changed.empty()) {
        return false;
    }

    try {
        database.cached("BEGIN IMMEDIATE").run();
        if (!same_layout) {
            write_layout(database, state);
        }
        write_chunks(database, state, changed);
        database.cached("COMMIT").run();
    } catch (const sqlite::Error&) {
        database.roll_back();
        throw;
    }
    return true;
}

} // namespace takt::tables
