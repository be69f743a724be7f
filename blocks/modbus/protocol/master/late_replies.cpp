#include "modbus/protocol/master/late_replies.hpp"

#include "modbus/protocol/master/requests.hpp"

#include <algorithm>

namespace takt::modbus {

// Once an attempt has gone unanswered, what answers the next may be its reply, with that of the
// next still to come.
void LateReplies::note(const Pdu& request, const Outcome& outcome, Time sent_at, Time now,
                       const LineRules& rules) {
    if (rules.is_socket()) {
        note_lost_write(request, outcome, now);
    }
    if (rules.framing == Framing::tcp) {
        return;
    }

    last_request_ = request;
    last_reply_ = outcome.reply;
    if (sent_at >= expected_until_) {
        unanswered_.clear();
    }

    // An attempt that ends early as a bad frame has had its reply. Any other only heard noise.
    const bool may_be_answered =
        outcome.error == error_code(Exception::acknowledge) ||
        (outcome.error >= ErrorCode::timeout && now - sent_at >= rules.timeout);
    if (!unanswered_.empty()) {
        ++later_attempts_;
    } else if (may_be_answered) {
        unanswered_since_ = sent_at;
        later_attempts_ = 0;
    } else {
        return;
    }
    if (std::ranges::find(unanswered_, request) == unanswered_.end()) {
        unanswered_.push_back(request);
    }

    const auto reply = reply_size(request).value_or(max_pdu_size);
    const auto on_wire = rules.wire_time(request.size()) + rules.wire_time(reply);
    expected_until_ = std::max(expected_until_, sent_at + on_wire + 2 * rules.timeout);

    // A slow device works through the retries one after another.
    if (!outcome.reply.empty() && unanswered_.size() == 1) {
        const auto backlog = (now - unanswered_since_) * std::min(later_attempts_, rules.retries);
        expected_until_ = std::max(expected_until_, now + backlog + rules.guard);
    }
}

void LateReplies::note_lost_write(const Pdu& request, const Outcome& outcome, Time now) {
    constexpr std::chrono::minutes longest_delay_after_recovery{1};

    if (outcome.error == ErrorCode::timeout && written_range(request)) {
        lost_write_until_ = never;
    } else if (lost_write_until_ == never && unit_replied(outcome.error)) {
        lost_write_until_ = now + longest_delay_after_recovery;
    }
}

bool LateReplies::are_all_for(const Pdu& request) const {
    return std::ranges::all_of(unanswered_, [&](const Pdu& other) { return other == request; });
}

bool LateReplies::may_explain(const Pdu& request, const Pdu& reply, Time sent_at) const {
    return sent_at < expected_until_ &&
           std::ranges::any_of(
               unanswered_,
               [&](const Pdu& other) { return other != request && answers(other, reply); });
}

const Pdu* LateReplies::confusable_reply(const Pdu& request) const {
    return request != last_request_ && answers(request, last_reply_) ? &last_reply_ : nullptr;
}

} // namespace takt::modbus
