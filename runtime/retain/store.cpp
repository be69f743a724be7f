#include "retain/store.hpp"

#include "base/input_error.hpp"
#include "retain/checksum.hpp"
#include "retain/write_ahead_log.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <system_error>
#include <utility>

namespace takt {
namespace {

sqlite::Error damage(const char* description) {
    return {description, false};
}

} // namespace

Store::Store(std::string path) : files_{std::move(path)} {
    const auto cannot_open = [this](const std::exception& error) {
        return InputError{fmt::format("cannot open {}: {}", files_.main, error.what())};
    };

    try {
        files_.finish_replacement();
        if (!std::filesystem::exists(files_.main)) {
            write_new_file();
        }
        check_files();
        open_database();
    } catch (const std::system_error& error) {
        throw cannot_open(error);
    } catch (const sqlite::Error& error) {
        if (error.is_io_error) {
            throw cannot_open(error);
        }
        throw InputError{
            fmt::format("the retained data in {} is damaged: {}", files_.main, error.what()),
            "restore it from a backup, or start with --cold, which sets the file aside and gives "
            "every variable its initial value"};
    }

    // Each run starts with an empty log, so that no remains of a torn write lie behind new commits.
    try {
        files_.flush_folder();
        empty_log();
    } catch (const std::runtime_error&) {
        // A failing disk does not keep the PLC from starting. The next `sync` reports it.
        needs_rewrite_ = true;
    }
}

Store::~Store() {
    try {
        if (!needs_rewrite_ && empty_log()) {
            database_->checkpoint_on_close();
            std::filesystem::remove(files_.mark);
        }
    } catch (const std::exception&) {
        // The log stays, as after a crash.
        return;
    }
}

/// SQLite would take an empty file for a new one, and drop the part of a log that it cannot read.
/// Both would lose data without an error.
void Store::check_files() {
    const auto main = read_contents(open_if_present(files_.main));
    if (!main.starts_with("SQLite format 3")) {
        throw damage("it is not an SQLite file");
    }

    // A log with a mark holds only recent commits, so a gap in it may be the work of a power cut.
    const auto mark = FlushMark::read(files_.mark);
    const auto log = wal::inspect(read_contents(open_if_present(files_.log)));
    if (log.ending == wal::Ending::damaged || (log.ending == wal::Ending::gap && !mark)) {
        throw damage("its write-ahead log has a wrong checksum");
    }

    const bool mark_applies = mark && mark->main_file == Checksum{}.add(main).value() &&
                              mark->salt == log.salt.value_or(mark->salt);
    if (mark_applies && log.frames < mark->frames) {
        throw damage("its write-ahead log lacks commits that had been flushed");
    }

    had_torn_write_ = log.ending != wal::Ending::clean;
    log_frames_ = log.frames;
}

void Store::open_database() {
    try {
        open_database("NORMAL");
    } catch (const sqlite::Error& error) {
        if (!error.is_io_error) {
            throw;
        }

        // This mode shuts other readers out, but needs no disk space, so it works on a full disk.
        open_database("EXCLUSIVE");
    }
    mark_.emplace(files_.mark);
}

void Store::open_database(const char* locking_mode) {
    database_.reset();
    main_file_ = open_if_present(files_.main);
    database_.emplace(files_.main);
    database_->execute(fmt::format("PRAGMA locking_mode = {}", locking_mode));
    auto contents = tables::read(*database_, files_.main);

    // The query creates the log. Its descriptor stays open, because Linux reports a failed write to
    // each descriptor that was open at the time.
    database_->execute("PRAGMA journal_mode = WAL; SELECT count(*) FROM layout");
    log_file_ = open_if_present(files_.log);
    contents_ = std::move(contents);
}

/// The file is written under another name, and renamed when it is complete. So an empty store is
/// always a damaged one.
void Store::write_new_file() {
    std::filesystem::remove(files_.draft);
    std::filesystem::remove(files_.draft + "-journal");
    {
        sqlite::Database draft{files_.draft};
        tables::create(draft, contents_);
    }

    database_.reset();
    std::filesystem::rename(files_.draft, files_.replacement);
    files_.finish_replacement();
}

StoredState Store::contents() const {
    const std::lock_guard lock{mutex_};
    return contents_;
}

bool Store::commit(const StoredState& state) {
    const std::lock_guard lock{mutex_};
    if (!database_) {
        throw std::runtime_error{"the file could not be written anew"};
    }

    if (!tables::update(*database_, contents_, state)) {
        contents_.variables = state.variables;
        return false;
    }
    contents_ = state;
    log_frames_ = database_->log_frames();
    return true;
}

void Store::sync() {
    if (std::exchange(needs_rewrite_, true)) {
        rewrite();
    } else {
        std::unique_lock lock{mutex_};
        const auto header = wal::inspect(read_contents(log_file_, wal::header_size));
        const LogPosition position{main_checksum_, header.salt.value_or(0), log_frames_};
        lock.unlock();

        // The mark stays one flush behind, in case the disk reports a flush before it is done.
        flush_file(log_file_);
        mark_->advance(std::exchange(flushed_, position));
    }
    needs_rewrite_ = false;
}

/// Neither old file is read, since either may now differ from what was written to it.
void Store::rewrite() {
    const std::lock_guard lock{mutex_};
    write_new_file();
    log_frames_ = 0;
    flushed_ = {};

    open_database();
    files_.flush_folder();
    empty_log();
}

void Store::checkpoint() {
    if (!std::exchange(needs_rewrite_, true)) {
        const std::lock_guard lock{mutex_};
        empty_log();
        needs_rewrite_ = false;
    }
}

/// Returns false if a reader is using the log.
bool Store::empty_log() {
    // The log is truncated, not reused: if its first frames were read again after a crash, they
    // would replace newer pages of the main file.
    mark_->clear();
    database_->execute("PRAGMA synchronous = NORMAL");
    const bool is_empty = database_->checkpoint();
    main_checksum_ = Checksum{}.add(read_contents(main_file_)).value();

    if (!is_empty) {
        flushed_.main_file = main_checksum_;
        mark_->advance(flushed_);
        return false;
    }

    log_frames_ = 0;
    flushed_ = {};
    flush_file(log_file_);

    // With NORMAL, the first commit in a log would wait for the disk. `sync` does all the flushing.
    database_->execute("PRAGMA synchronous = OFF");
    return true;
}

} // namespace takt
