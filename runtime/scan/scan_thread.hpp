// The thread that runs an Executor, and the way for other threads to change what it owns.
#pragma once

#include "base/spsc_queue.hpp"
#include "scan/executor.hpp"
#include "scan/real_time.hpp"
#include "scan/subscription.hpp"

#include <pthread.h>

#include <functional>
#include <mutex>

namespace takt {

class ScanThread {
public:
    /// Makes the thread, which does not scan yet. Throws InputError if the options are refused.
    ScanThread(Executor& executor, Subscriptions& subscriptions, const RealTimeOptions& options);
    ~ScanThread();
    ScanThread(const ScanThread&) = delete;
    ScanThread& operator=(const ScanThread&) = delete;

    void begin();

    /// Runs `work` on the scan thread after the current cycle, and waits until it is done. So
    /// `work` must not allocate, log, do I/O, wait or throw. Any other thread may call this after
    /// `begin`.
    void between_scans(const std::function<void()>& work);

private:
    class Semaphore;
    struct Job;

    void run();
    void do_jobs() noexcept;
    void join();

    Executor* executor_;
    Subscriptions* subscriptions_;
    RealTimeOptions options_;
    std::exception_ptr setup_error_;
    std::unique_ptr<Semaphore> prepared_;
    std::unique_ptr<Semaphore> may_begin_;

    /// Relaxed: it carries no data, and the join orders all that follows.
    std::atomic<bool> ending_{false};

    /// Serialises the callers, as the queue allows one producer. The scan thread never locks it.
    std::mutex producer_mutex_;

    SpscQueue<Job*> jobs_{64};
    pthread_t thread_{};
};

} // namespace takt
