#include "modbus/transport/request_queue.hpp"

#include <algorithm>

namespace takt::modbus {
namespace {

constexpr std::size_t most_known_requests = 256;

/// A client is expected to repeat a request that it has made within this time.
constexpr Duration longest_client_interval = std::chrono::seconds{10};

} // namespace

// When a client will ask again is unknown, so only the request under way competes to be a probe.
void RequestQueue::foresee(Outlook& outlook) const {
    for (const auto& known : known_) {
        if (known.unit == outlook.unit() &&
            outlook.now() < known.asked_at + longest_client_interval) {
            outlook.add_if_needed(known.health, outlook.now());
        }
    }
}

void RequestQueue::begin(Time now) {
    const auto& item = waiting_.front();
    const Pdu head{item.request.bytes().first(std::min<std::size_t>(item.request.size(), 3))};

    const auto found = std::ranges::find_if(
        known_, [&](const Known& known) { return known.unit == item.unit && known.head == head; });
    if (found != known_.end()) {
        known_.splice(known_.begin(), known_, found);
    } else {
        known_.push_front({item.unit, head});
        known_.resize(std::min(known_.size(), most_known_requests));
    }
    known_.front().asked_at = now;
    is_withdrawn_ = false;
}

std::optional<Job::Request> RequestQueue::request() {
    const auto& item = waiting_.front();
    is_withdrawn_ = is_withdrawn_ || !item.is_wanted();
    if (is_withdrawn_) {
        return std::nullopt;
    }
    return Request{item.unit, item.request, known_.front().health};
}

void RequestQueue::finish(const Outcome& outcome, Time /*now*/) {
    const auto item = std::move(waiting_.front());
    waiting_.pop_front();

    if (is_withdrawn_ && outcome.reply.empty()) {
        constexpr auto exception = Exception::server_device_failure;
        item.done({error_code(exception), exception_reply(item.request[0], exception)});
    } else {
        item.done(outcome);
    }
}

} // namespace takt::modbus
