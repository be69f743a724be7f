// Keeps the store up to date with the running program, on threads of its own. Any thread but the
// scan thread may call it.
#pragma once

#include "base/periodic.hpp"
#include "base/stall_detector.hpp"
#include "retain/checkpoint_policy.hpp"
#include "retain/options.hpp"
#include "retain/store.hpp"
#include "scan/subscription.hpp"

namespace takt {

class Retention {
public:
    /// Throws InputError if the store in `folder` is damaged or cannot be opened.
    Retention(const std::string& folder, const RetentionOptions& options);

    /// Before the first scan: gives the application what is stored, and logs what does not fit.
    void restore(const StateLayout& layout, Application& application);

    /// From now on it stores the program that runs. `subscriptions` must outlive it.
    void follow(Subscriptions& subscriptions);

    /// Returns when the present state is on the disk. If the scan is stalled, that is the state of
    /// the last commit.
    void flush();

    /// Raises the alarm while a call to the disk hangs. One thread calls it, every
    /// StallDetector::period.
    void check_disk();

    /// Why the store cannot be written, or "" while all is well.
    std::string alarm() const;

private:
    /// Watches the disk calls of one thread.
    struct DiskCalls {
        std::atomic<std::uint64_t> edges{0}; ///< Rises before and after each, so it is odd in one.
        StallDetector detector;
    };

    std::vector<ByteRange> select_retained(const ProgramVersion& program);
    void commit_unless_stalled();
    void commit();
    void sync();
    void checkpoint_if_due();
    bool attempt(DiskCalls& calls, std::string& failure, const std::function<void()>& call);
    const std::string& first_failure() const;
    void report(std::string& slot, const std::string& failure);

    Store store_;
    std::chrono::nanoseconds poll_period_;

    std::atomic<const Subscriptions*> subscriptions_{nullptr};

    std::mutex committing_; ///< Guards the next three.
    std::optional<Subscription> subscription_;
    std::vector<ByteRange> sources_;
    StoredState state_;

    std::mutex syncing_; ///< Held for a sync or a checkpoint. Guards the next two.
    CheckpointPolicy checkpoints_;
    bool has_sync_failed_ = false;
    std::atomic<bool> unsynced_{true};

    DiskCalls commit_calls_;
    DiskCalls sync_calls_;

    mutable std::mutex mutex_; ///< Guards the next three.
    std::string stall_failure_;
    std::string commit_failure_;
    std::string sync_failure_;

    // Two threads, so that a slow disk does not add to what a crash loses.
    Periodic committer_;
    Periodic syncer_;
};

} // namespace takt
