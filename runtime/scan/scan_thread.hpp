// The thread that runs an Executor, and the one way for other threads to reach what it owns.
#pragma once

#include "base/spsc_queue.hpp"
#include "scan/executor.hpp"
#include "scan/real_time.hpp"

#include <pthread.h>

#include <functional>
#include <mutex>

namespace takt {

class ScanThread {
public:
    /// Makes the thread, which does not scan yet. Throws InputError if the options are refused.
    ScanThread(Executor& executor, const RealTimeOptions& options);
    ~ScanThread();
    ScanThread(const ScanThread&) = delete;
    ScanThread& operator=(const ScanThread&) = delete;

    void begin();

    /// Has the scan thread do `work` after the present cycle, and returns when it has. So `work`
    /// must not allocate, log, do I/O, wait or throw. Any other thread may call this after `begin`.
    void between_scans(const std::function<void()>& work);

private:
    class Signal;
    struct Job;

    void run();
    void do_jobs() noexcept;
    void join();

    Executor* executor_;
    RealTimeOptions options_;
    std::exception_ptr refusal_;
    std::unique_ptr<Signal> prepared_;
    std::unique_ptr<Signal> may_begin_;

    /// Relaxed: it carries no data, and the join orders all that follows.
    std::atomic<bool> ending_{false};

    std::mutex posting_; ///< Makes the callers one producer. The scan thread never takes it.
    SpscQueue<Job*> jobs_{64};
    pthread_t thread_{};
};

} // namespace takt
