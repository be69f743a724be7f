#include "scan/scan_thread.hpp"

#include <semaphore.h>

#include <thread>

namespace takt {

/// A POSIX semaphore, because posting one takes no lock, and the thread that it wakes may destroy
/// it at once. std::binary_semaphore promises neither.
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
    Semaphore done;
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
    {
        const std::lock_guard lock{producer_mutex_};
        while (!jobs_.try_push(&job)) {
            std::this_thread::sleep_for(Executor::longest_wait);
        }
    }
    job.done.wait();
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
        do_jobs();
    }
}

void ScanThread::do_jobs() noexcept {
    // Take only the jobs that are waiting now, so that a caller who posts again at once cannot
    // delay the scan.
    std::array<Job*, 8> batch{};
    std::size_t count = 0;
    while (count < batch.size() && jobs_.front()) {
        batch[count++] = *jobs_.try_pop();
    }

    for (Job* job : std::span{batch}.first(count)) {
        (*job->work)();
        job->done.post();
    }
}

} // namespace takt
