#include "cli/signals.hpp"

#include <algorithm>

namespace takt::cli {

Signals::Signals() {
    sigemptyset(&taken_);
    // A call of `abort` still ends the process, because it unblocks SIGABRT first.
    for (const int number :
         {SIGINT, SIGTERM, SIGHUP, SIGABRT, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU, SIGPWR}) {
        sigaddset(&taken_, number);
    }
    pthread_sigmask(SIG_BLOCK, &taken_, nullptr);

    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

Signals::Event Signals::wait(std::chrono::nanoseconds limit) const {
    limit = std::max(limit, limit.zero());
    const auto seconds = std::chrono::floor<std::chrono::seconds>(limit);
    const timespec timeout{seconds.count(), (limit - seconds).count()};

    const int number = sigtimedwait(&taken_, nullptr, &timeout);
    if (number < 0) {
        return Event::none;
    }
    if (number == SIGABRT || number == SIGQUIT) {
        return Event::abort;
    }
    return number == SIGHUP ? Event::reload : Event::end;
}

} // namespace takt::cli
