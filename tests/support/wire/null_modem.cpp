#include "wire/null_modem.hpp"

#include <poll.h>
#include <unistd.h>

namespace takt::test {

NullModem::NullModem() : cable_{[this](const std::stop_token& stop) { relay(stop); }} {}

void NullModem::relay(const std::stop_token& stop) {
    constexpr std::chrono::milliseconds nap{5};
    while (!stop.stop_requested()) {
        std::array<pollfd, 2> events{
            {{ends_[0].descriptor(), POLLIN, 0}, {ends_[1].descriptor(), POLLIN, 0}}};
        const bool woke = ::poll(events.data(), events.size(), nap.count()) > 0;

        bool relayed = false;
        for (std::size_t from = 0; from < events.size(); ++from) {
            std::array<char, 1024> bytes{};
            const auto size = (events[from].revents & POLLIN) != 0
                                  ? ::read(events[from].fd, bytes.data(), bytes.size())
                                  : 0;
            if (size > 0) {
                relayed =
                    ::write(events[1 - from].fd, bytes.data(), static_cast<std::size_t>(size)) > 0;
            }
        }

        // An end that nobody has open is always ready.
        if (woke && !relayed) {
            std::this_thread::sleep_for(nap);
        }
    }
}

} // namespace takt::test
