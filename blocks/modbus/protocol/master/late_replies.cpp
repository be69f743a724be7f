#include "modbus/protocol/master/late_replies.hpp"

#include "modbus/protocol/master/requests.hpp"

#include <algorithm>

namespace takt::modbus {
namespace {

/// How long a repeated reply is remembered, and a lost write once the unit answers again.
constexpr Duration memory_span = std::chrono::minutes{1};

constexpr std::size_t most_lost_writes = 256;

} // namespace

// Once an attempt has gone unanswered, what answers the next may be its reply, with that of the
// next still to come.
void LateReplies::note(const Pdu& request, const Outcome& outcome, Time sent_at, Time now,
                       const LineRules& rules) {
    if (now >= lost_writes_until_) {
        lost_writes_.clear();
    }
    if (rules.is_socket() && outcome.error == ErrorCode::timeout) {
        note_lost(request);
    } else if (lost_writes_until_ == never && unit_replied(outcome.error)) {
        lost_writes_until_ = now + memory_span;
    }
    if (rules.framing == Framing::tcp) {
        return;
    }

    last_request_ = request;
    last_reply_ = outcome.reply;
    replied_at_ = now;
    if (!outcome.reply.empty() && repeats_replies(now)) {
        repeat_expected_until_ =
            now + std::min(std::max(rules.guard, 2 * repeat_delay_), rules.timeout);
    }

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

void LateReplies::note_lost(const Pdu& request) {
    const auto range = written_range(request);
    if (!range) {
        return;
    }

    lost_writes_until_ = never;
    const auto found = std::ranges::find(lost_writes_, *range, &LostWrite::range);
    if (found != lost_writes_.end() && found->request != request) {
        found->request.clear();
    } else if (found == lost_writes_.end() && lost_writes_.size() < most_lost_writes) {
        lost_writes_.push_back({*range, request});
    }
}

bool LateReplies::may_overtake(const Pdu& request, Time now) const {
    const auto range = now < lost_writes_until_ ? written_range(request) : std::nullopt;
    return range && std::ranges::any_of(lost_writes_, [&](const LostWrite& lost) {
               return lost.range.overlaps(*range) && lost.request != request;
           });
}

// While a late reply is expected, the same reply may well come twice.
void LateReplies::note_repeat(Time now) {
    if (now >= expected_until_) {
        repeats_until_ = now + memory_span;
        repeat_delay_ = now - replied_at_;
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
