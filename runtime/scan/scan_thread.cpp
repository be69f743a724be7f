#include "scan/scan_thread.hpp"

#include "scan/scan_stall.hpp"

#include <semaphore.h>

#include <thread>

namespace takt {

/// A POSIX semaphore, because posting one takes no lock, which std::binary_semaphore does not
/// promise.
class ScanThread::Semaphore {
public:
    Semaphore() { sem_init(&semaphore_, 0, 0); }
    ~Semaphore() { sem_destroy(&semaphore_); }
    Semaphore(const Semaphore&) = delete;
    Semaphore& operator=(const Semaphore&) = delete;

    void post() noexcept { sem_post(&semaphore_); }

    void wait() noexcept {
        while (sem_wait(&semaphore_) != 0) {
        }
    }

private:
    sem_t semaphore_{};
};

struct ScanThread::Job {
    const std::function<void()>* work;
    std::atomic<bool> done{false};
};

ScanThread::ScanThread(Executor& executor, Subscriptions& subscriptions,
                       const RealTimeOptions& options)
    : executor_{&executor},
      subscriptions_{&subscriptions},
      options_{options},
      prepared_{std::make_unique<Semaphore>()},
      may_begin_{std::make_unique<Semaphore>()} {
    const auto entry = [](void* self) -> void* {
        static_cast<ScanThread*>(self)->run();
        return nullptr;
    };

    // std::thread cannot be given a stack size.
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 2 * task_stack_size);
    const int error = pthread_create(&thread_, &attributes, entry, this);
    pthread_attr_destroy(&attributes);
    if (error != 0) {
        throw std::system_error{error, std::generic_category(), "cannot start the scan thread"};
    }

    prepared_->wait();
    if (setup_error_) {
        join();
        std::rethrow_exception(setup_error_);
    }
}

ScanThread::~ScanThread() {
    join();
}

void ScanThread::join() {
    ending_.store(true, std::memory_order_relaxed);
    may_begin_->post();
    pthread_join(thread_, nullptr);
}

void ScanThread::begin() {
    may_begin_->post();
}

void ScanThread::between_scans(const std::function<void()>& work) {
    Job job{&work};
    const auto replace = [this](Job* from, Job* to) {
        return job_.compare_exchange_strong(from, to);
    };

    ScanWait wait;
    while (!replace(nullptr, &job)) {
        if (!wait.pause(subscriptions_->is_scan_stalled())) {
            throw ScanStalled{};
        }
    }

    while (!job.done) {
        if (wait.pause(subscriptions_->is_scan_stalled())) {
            continue;
        }
        if (replace(&job, nullptr)) {
            throw ScanStalled{};
        }

        // The job has begun and uses this stack, so it must be waited for.
        wait = {};
    }
}

bool ScanThread::stop(std::chrono::milliseconds limit) {
    constexpr std::chrono::milliseconds period{1};

    const auto request = ++stops_requested_;
    for (auto left = limit; stops_done_ < request && left > left.zero(); left -= period) {
        std::this_thread::sleep_for(period);
    }
    return stops_done_ >= request;
}

void ScanThread::run() {
    pthread_setname_np(pthread_self(), "takt-scan");
    try {
        make_real_time(options_);
    } catch (...) {
        setup_error_ = std::current_exception();
    }
    prepared_->post();
    may_begin_->wait();

    while (!ending_.load(std::memory_order_relaxed)) {
        executor_->cycle();
        subscriptions_->serve(*executor_);
        do_job();

        // Stop comes after the job, so that it wins over a start that was waiting with it.
        do_stop();
    }
}

void ScanThread::do_job() noexcept {
    // The load spares most cycles a locked instruction.
    if (Job* job = job_ != nullptr ? job_.exchange(nullptr) : nullptr) {
        (*job->work)();
        job->done = true;
    }
}

void ScanThread::do_stop() noexcept {
    if (const auto requested = stops_requested_.load(); requested != stops_done_) {
        executor_->stop();
        stops_done_ = requested;
    }
}

} // namespace takt
