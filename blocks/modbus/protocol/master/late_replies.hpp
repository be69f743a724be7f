// What one unit may still send or do in answer to earlier requests. RTU and ASCII have no
// transaction ids, so a reply that is late or repeated looks like the reply to the unit's next
// request. One thread at a time may call it.
#pragma once

#include "modbus/protocol/master/outcome.hpp"

#include <algorithm>
#include <vector>

namespace takt::modbus {

class LateReplies {
public:
    /// Counts an attempt that was sent at `sent_at` and has ended now.
    void note(const Pdu& request, const Outcome& outcome, Time sent_at, Time now,
              const LineRules& rules);

    /// A request on a socket has had no reply. It counts only if it is a write.
    void note_lost(const Pdu& request);

    /// The unit has sent a reply twice.
    void note_repeat(Time now);
    bool repeats_replies(Time now) const { return now < repeats_until_; }

    /// Until then a late or repeated reply may come, so a new request must wait.
    Time expected_until() const { return std::max(expected_until_, repeat_expected_until_); }

    /// Whether every late reply would be a right reply to this request.
    bool are_all_for(const Pdu& request) const;

    /// Whether `reply`, to a request that was sent at `sent_at`, may be meant for another.
    bool may_explain(const Pdu& request, const Pdu& reply, Time sent_at) const;

    /// The last reply, if a repeat of it could be mistaken for the reply to `request`.
    const Pdu* confusable_reply(const Pdu& request) const;

    /// As Outcome::may_be_overtaken.
    bool may_overtake(const Pdu& request, Time now) const;

private:
    struct LostWrite {
        Range range;
        Pdu request; ///< Empty if there were several.
    };

    std::vector<Pdu> unanswered_; ///< Each different request that may still get a reply.
    Time unanswered_since_;
    unsigned later_attempts_ = 0; ///< Since the first that went unanswered.
    Time expected_until_;

    Pdu last_request_;
    Pdu last_reply_;
    Time replied_at_;
    Time repeats_until_;
    Duration repeat_delay_{};
    Time repeat_expected_until_;

    std::vector<LostWrite> lost_writes_;
    Time lost_writes_until_;
};

} // namespace takt::modbus
