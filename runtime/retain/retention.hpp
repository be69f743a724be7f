// Keeps the store up to date with the running program, on threads of its own. Any thread but the
// scan thread may call it.
#pragma once

#include "base/periodic.hpp"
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

    /// From now on it stores the program that runs. `subscriptions` must outlive it, and the scan
    /// thread must keep cycling.
    void follow(Subscriptions& subscriptions);

    /// Returns when the present state is on the disk. The scan thread must still be cycling.
    void flush();

    /// Why the store cannot be written, or "" while all is well.
    std::string alarm() const;

private:
    std::vector<ByteRange> select_retained(const ProgramVersion& program);
    void commit();
    void sync();
    void report(std::string& slot, const std::string& failure);

    Store store_;
    std::chrono::nanoseconds poll_period_;

    std::mutex committing_; ///< Guards the next three.
    std::optional<Subscription> subscription_;
    std::vector<ByteRange> sources_;
    StoredState state_;

    std::mutex syncing_;
    std::atomic<bool> unsynced_{false};

    mutable std::mutex mutex_; ///< Guards the next two.
    std::string commit_failure_;
    std::string sync_failure_;

    // Two threads, so that a slow disk does not add to what a crash loses.
    Periodic committer_;
    Periodic syncer_;
};

} // namespace takt
