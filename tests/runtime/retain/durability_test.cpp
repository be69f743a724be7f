// The store after a crash, a power cut, damage to its write-ahead log, and a failed flush.
#include "base/input_error.hpp"
#include "host/temp_folder.hpp"
#include "retain/checkpoint_policy.hpp"
#include "retain/store.hpp"

#include <gmock/gmock.h>

#include <sys/syscall.h>

#include <filesystem>

namespace {
std::atomic<bool> flushes_fail{false};
}

/// Replaces the C library's, for takt and SQLite alike.
extern "C" int fdatasync(int file) {
    if (flushes_fail) {
        errno = EIO;
        return -1;
    }
    return static_cast<int>(syscall(SYS_fdatasync, file));
}

namespace takt::test {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t log_header = 32;
constexpr std::size_t log_frame = 24 + 512;
constexpr int refused = -1;

struct Durability : testing::Test {
    using Files = std::map<std::string, std::string>;

    Durability() {
        set(1);
        store->checkpoint();
    }

    ~Durability() override { flushes_fail = false; }

    /// Each call is one commit of one frame.
    void set(int value) {
        state.image[areas::d.offset] = static_cast<std::byte>(value);
        store->commit(state);
    }

    /// What a crash would leave now. It is read by another process, because closing a file here
    /// would drop SQLite's locks on it.
    Files crash() const {
        const TempFolder copy;
        EXPECT_EQ(std::system(("cp " + folder.path() + "/* " + copy.path()).c_str()), 0);

        Files files;
        for (const auto& entry : std::filesystem::directory_iterator{copy.path()}) {
            files[entry.path().filename()] = read_file(entry.path());
        }
        return files;
    }

    /// The value with which a store of these files starts. A refusal must leave them unchanged.
    static int start_from(const Files& files) {
        const TempFolder copy;
        for (const auto& [name, bytes] : files) {
            copy.write(name, bytes);
        }

        try {
            return std::to_integer<int>(Store{copy / "db"}.contents().image.at(areas::d.offset));
        } catch (const InputError& error) {
            EXPECT_THAT(error.what(), testing::HasSubstr("is damaged"));
            for (const auto& [name, bytes] : files) {
                EXPECT_TRUE(read_file(copy / name) == bytes) << name;
            }
            return refused;
        }
    }

    /// The log then holds 2, 3 and 4 as flushed, and 5, 6 and 7 as recent commits.
    Files crash_with_six_commits() {
        for (const int value : {2, 3, 4}) {
            set(value);
        }
        store->sync();
        set(5);
        store->sync();
        set(6);
        set(7);
        return crash();
    }

    TempFolder folder;
    std::optional<Store> store{folder / "db"};
    StoredState state{std::make_shared<StateLayout>(), Bytes(areas::d.end())};
};

TEST_F(Durability, OneWrongBitAnywhereInTheLogIsRefusedEvenWithoutTheMark) {
    auto whole = crash_with_six_commits();
    whole.erase("db-mark");
    ASSERT_EQ(whole["db-wal"].size(), log_header + 6 * log_frame);
    EXPECT_EQ(start_from(whole), 7);

    for (std::size_t offset = 0; offset < whole["db-wal"].size();) {
        auto files = whole;
        auto& byte = files["db-wal"][offset];
        byte = static_cast<char>(byte ^ (1 << (offset % 7)));
        ASSERT_EQ(start_from(files), refused) << offset;

        const bool is_header = offset < log_header || (offset - log_header) % log_frame < 24;
        offset += is_header ? 1 : 16;
    }
}

TEST_F(Durability, RecentCommitsMayBeTornButFlushedOnesMayNotBeMissing) {
    const auto whole = crash_with_six_commits();
    const auto& log = whole.at("db-wal");
    const auto frames = [](std::size_t count) { return log_header + count * log_frame; };
    const auto overwritten = [&](std::size_t from, std::size_t to, char byte) {
        return std::string{log}.replace(from, to - from, to - from, byte);
    };

    const std::tuple<const char*, std::string, int> table[] = {
        {"last frame cut short", log.substr(0, log.size() - 100), 6},
        {"last sector not written", overwritten(3072, log.size(), 0), 6},
        {"last sector holds rubbish", overwritten(3072, log.size(), 'x'), 6},
        {"rubbish after the end", log + std::string(700, 'x'), 7},
        {"recent sectors written out of order", overwritten(frames(3), 2048, 0), 4},
        {"recent commits lost", log.substr(0, frames(3)), 4},
        {"rubbish before later commits", overwritten(frames(3) + 50, frames(3) + 90, 'x'), refused},
        {"flushed sector zeroed", overwritten(512, 1024, 0), refused},
        {"header zeroed", overwritten(0, 512, 0), refused},
        {"flushed commit cut off", log.substr(0, frames(2)), refused},
        {"only the header left", log.substr(0, log_header), refused},
        {"emptied", "", refused},
    };
    for (const auto& [name, bytes, expected] : table) {
        auto files = whole;
        files["db-wal"] = bytes;
        EXPECT_EQ(start_from(files), expected) << name;
    }
}

TEST_F(Durability, ADeletedLogIsRefusedUnlessABackupWasRestoredWithIt) {
    const auto backup = crash().at("db");
    set(9);
    store->checkpoint();

    auto files = crash_with_six_commits();
    files.erase("db-wal");
    EXPECT_EQ(start_from(files), refused);

    files["db"] = backup;
    EXPECT_EQ(start_from(files), 1);
}

TEST_F(Durability, AfterACheckpointOrACleanEndTheMainFileHoldsEverything) {
    crash_with_six_commits();
    store->checkpoint();
    auto files = crash();
    files.erase("db-wal");
    EXPECT_EQ(start_from(files), 7);

    set(8);
    store.reset();
    EXPECT_EQ(crash().size(), 1);
    EXPECT_EQ(start_from(crash()), 8);
}

TEST_F(Durability, AReaderPostponesACheckpointAndLosesNothing) {
    set(2);
    {
        sqlite::Database reader{folder / "db"};
        const auto row = reader.first_row("SELECT number FROM chunks");
        set(3);
        store->sync();
        store->checkpoint();
        set(4);
        EXPECT_EQ(store->log_frames(), 3);
        EXPECT_EQ(start_from(crash()), 4);
    }

    store->checkpoint();
    EXPECT_EQ(store->log_frames(), 0);
    EXPECT_EQ(start_from(crash()), 4);
}

TEST_F(Durability, AfterAFailedFlushEverythingIsWrittenAgainFromMemory) {
    int value = 1;
    for (const auto flush : {&Store::sync, &Store::checkpoint}) {
        set(++value);
        flushes_fail = true;
        EXPECT_THROW((*store.*flush)(), std::runtime_error);
        EXPECT_THROW(store->sync(), std::runtime_error);

        // Linux has forgotten the pages that it could not write.
        folder.write("db-wal", std::string(log_header + log_frame, '\0'));
        flushes_fail = false;
        store->checkpoint();
        store->sync();
        EXPECT_EQ(start_from(crash()), value);

        set(++value);
        EXPECT_EQ(start_from(crash()), value);
    }
}

TEST_F(Durability, ACrashWhileTheFileIsBeingReplacedGivesTheNewFile) {
    auto files = crash_with_six_commits();
    set(8);
    store.reset();
    files["db.next"] = crash().at("db");

    EXPECT_EQ(start_from(files), 8);
}

TEST(CheckpointPolicy, IsDueWhenTheLogIsQuietOldOrLong) {
    const auto time_until_due = [](std::int64_t frames_per_commit, std::int64_t commits) {
        CheckpointPolicy policy{{}};
        const CheckpointPolicy::Time start{1h};
        std::int64_t step = 0;
        while (step < 2000 &&
               !policy.is_due(std::min(step, commits) * frames_per_commit, start + step * 50ms)) {
            ++step;
        }
        return step * 50ms;
    };

    EXPECT_EQ(time_until_due(1, 1), 550ms);
    EXPECT_EQ(time_until_due(1, 2000), 30s);
    EXPECT_EQ(time_until_due(100, 2000), 2s);
    EXPECT_EQ(time_until_due(0, 0), 100s) << "an empty log needs none";
}

} // namespace
} // namespace takt::test
