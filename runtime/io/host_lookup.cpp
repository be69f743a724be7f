#include "io/host_lookup.hpp"

#include "io/ip_address.hpp"

#include <netdb.h>

#include <cstring>
#include <utility>

namespace takt::io {
namespace {

/// How long the name server may take, once the host's addresses are known from an earlier lookup.
constexpr std::chrono::milliseconds wait_for_newer_addresses{100};

HostLookup::Result look_up(const TcpSettings& settings, int flags) {
    const addrinfo hints{.ai_flags = flags | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    const auto port = std::to_string(settings.port);
    addrinfo* found = nullptr;
    if (const int error = getaddrinfo(settings.host.c_str(), port.c_str(), &hints, &found)) {
        return {.problem = gai_strerror(error), .is_temporary = error != EAI_NONAME};
    }

    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner{found, freeaddrinfo};
    HostLookup::Result result;
    for (const auto* next = found; next != nullptr; next = next->ai_next) {
        auto& address = result.addresses.emplace_back();
        address.size = next->ai_addrlen;
        std::memcpy(&address.storage, next->ai_addr, address.size);
    }
    return result;
}

} // namespace

HostLookup::HostLookup(IoThread& thread, TcpSettings settings)
    : thread_{thread}, settings_{std::move(settings)}, timer_{thread} {
    if (parse_ip_address(settings_.host)) {
        last_ = look_up(settings_, AI_NUMERICHOST);
        is_numeric_ = !last_.addresses.empty();
    }
}

void HostLookup::start(Clock::duration timeout, std::function<void(const Result&)> done) {
    done_ = std::move(done);

    if (last_.addresses.empty()) {
        timer_.after(timeout, [this] { finish({.problem = "the name server does not answer"}); });
    } else {
        const bool waits = !is_numeric_ && !lookup_;
        timer_.after(waits ? wait_for_newer_addresses : Clock::duration{},
                     [this] { finish(last_); });
    }

    if (!is_numeric_ && !lookup_) {
        lookup_.emplace(thread_, [this, settings = settings_] {
            return [this, result = look_up(settings, 0)] { take(result); };
        });
    }
}

void HostLookup::cancel() {
    timer_.cancel();
    done_ = nullptr;
}

void HostLookup::take(const Result& result) {
    lookup_.reset();
    if (!result.is_temporary || last_.addresses.empty()) {
        last_ = result;
    }
    finish(last_);
}

void HostLookup::finish(const Result& result) {
    timer_.cancel();

    // The call may destroy this object, and `result` with it.
    if (const auto done = std::exchange(done_, nullptr)) {
        done(Result{result});
    }
}

} // namespace takt::io
