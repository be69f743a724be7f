#include "io/background.hpp"

#include <pthread.h>

#include <mutex>

namespace takt::io {

void run_detached(std::function<void()> work) {
    // With locked memory the whole stack is resident, and the default is 8 MB.
    constexpr std::size_t stack_size = std::size_t{512} << 10;

    using Work = std::function<void()>;
    const auto entry = [](void* argument) -> void* {
        const std::unique_ptr<Work> own{static_cast<Work*>(argument)};
        (*own)();
        return nullptr;
    };

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, stack_size);

    pthread_t thread{};
    auto* argument = new Work{std::move(work)};
    if (pthread_create(&thread, &attributes, entry, argument) != 0) {
        entry(argument);
    }
    pthread_attr_destroy(&attributes);
}

struct BackgroundCall::Caller {
    std::mutex mutex; ///< Held only to post, and by the I/O thread to clear `thread`.
    IoThread* thread = nullptr;
};

BackgroundCall::BackgroundCall(IoThread& thread, std::function<Completion()> work)
    : caller_{std::make_shared<Caller>()} {
    caller_->thread = &thread;
    run_detached([caller = caller_, work = std::move(work)] {
        auto completion = work();

        const std::lock_guard lock{caller->mutex};
        if (caller->thread != nullptr) {
            caller->thread->post([caller, completion = std::move(completion)] {
                if (caller->thread != nullptr) {
                    completion();
                }
            });
        }
    });
}

BackgroundCall::~BackgroundCall() {
    const std::lock_guard lock{caller_->mutex};
    caller_->thread = nullptr;
}

} // namespace takt::io
