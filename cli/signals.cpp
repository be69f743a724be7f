#include "cli/signals.hpp"

#include <algorithm>

namespace takt::cli {

Signals::Signals() {
    sigemptyset(&taken_);
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        sigaddset(&taken_, number);
    }
    pthread_sigmask(SIG_BLOCK, &taken_, nullptr);

    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

Signals::Event Signals::wait(std::chrono::nanoseconds patience) const {
    patience = std::max(patience, patience.zero());
    const auto seconds = std::chrono::floor<std::chrono::seconds>(patience);
    const timespec timeout{seconds.count(), (patience - seconds).count()};

    const int number = sigtimedwait(&taken_, nullptr, &timeout);
    if (number < 0) {
        return Event::none;
    }
    return number == SIGHUP ? Event::reload : Event::end;
}

} // namespace takt::cli
