// Keeps the store up to date with the running program, on threads of its own. Any thread but the
// scan thread may call it.
#pragma once

#include "base/periodic.hpp"
#include "retain/options.hpp"
#include "retain/sampler.hpp"
#include "scan/application.hpp"

namespace takt {

class Retention {
public:
    /// Throws InputError if the store in `folder` is damaged or cannot be opened.
    Retention(const std::string& folder, const RetentionOptions& options);

    /// Before the first scan: gives the application what is stored, and logs what does not fit.
    void restore(const StateLayout& layout, Application& application);

    /// From now on the commits come from this sampler.
    void follow(std::shared_ptr<Sampler> sampler);

    /// Returns when the present state is on the disk. The scan thread must still be cycling.
    void flush();

    /// Why the store cannot be written, or "" while all is well.
    std::string alarm() const;

private:
    std::shared_ptr<Sampler> sampler() const;
    std::shared_ptr<Sampler> sampled() const;
    void commit();
    void sync();
    void report(std::string& slot, const std::string& failure);

    Store store_;
    std::chrono::nanoseconds poll_period_;
    std::mutex committing_;
    std::mutex syncing_;
    std::atomic<bool> unsynced_{false};

    mutable std::mutex mutex_; ///< Guards the next three.
    std::shared_ptr<Sampler> sampler_;
    std::string commit_failure_;
    std::string sync_failure_;

    // Two threads, so that a slow disk does not add to what a crash loses.
    Periodic committer_;
    Periodic syncer_;
};

} // namespace takt
