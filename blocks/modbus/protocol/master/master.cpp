// How a Master takes turns. What it concludes from replies and silence is in master_health.cpp.
#include "modbus/protocol/master/master.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace takt::modbus {
namespace {

constexpr unsigned timeouts_until_hung = 3;

} // namespace

Master::Master(const LineRules& rules, Wire& wire)
    : rules_{rules}, wire_{wire}, transactor_{rules_, wire} {}

void Master::add(Job& job) {
    entries_.push_back({&job});
}

void Master::remove(Job& job) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.job == &job; });
    if (attempt_ && attempt_->job == &job) {
        attempt_->job = nullptr;
    }
}

void Master::set_connection(Connection connection, Time now) {
    closed_at_ = connection_ == Connection::open ? now : closed_at_;
    connection_ = connection;
    connection_has_answered_ = false;
    is_hung_ = false;
    transactor_.reset();

    if (connection == Connection::down) {
        down_since_ = down_since_.value_or(now);
    }
    if (connection != Connection::open) {
        return;
    }

    // The silence may have been the fault of the connection, and not of the units.
    const auto down_since = std::exchange(down_since_, std::nullopt);
    for (auto& [number, unit] : units_) {
        if (down_since || timeouts_in_a_row_ == timeouts_until_hung) {
            unit.end_pause();
        }
        if (down_since) {
            announce_return(number, *down_since, now);
        }
    }
}

Time Master::advance(Time now) {
    if (const auto repeater = transactor_.take_repeater()) {
        units_[*repeater].late_replies.note_repeat(now);
    }

    if (const auto outcome = transactor_.conclude(now)) {
        end_attempt(*outcome, now);
    } else if (attempt_ && !transactor_.waiting()) {
        end_cut_attempt(now);
    }

    for (auto& entry : entries_) {
        if (!is_under_way(entry)) {
            prepare(entry, now);
        }
    }

    const bool line_is_free = !attempt_ && now >= transactor_.deadline();
    if (connection_ == Connection::open && line_is_free && !doubts_connection()) {
        if (auto* entry = choose(now)) {
            send(*entry, now);
        }
    }
    return next_event(now);
}

/// Begins the job's next request if that is due. One that cannot be sent fails at once.
void Master::prepare(Entry& entry, Time now) {
    while (entry.has_begun || entry.job->next_due() <= now) {
        if (!entry.has_begun) {
            entry = {
                .job = entry.job, .has_begun = true, .ticket = ++tickets_, .waiting_since = now};
            entry.job->begin(now);
        }

        const auto request = entry.job->request();
        if (!request) {
            end_request(entry, {ErrorCode::link_down}, now);
            continue;
        }

        auto& unit = units_[request->unit];
        if (const auto reason = reason_to_skip(*request, now); reason != ErrorCode::none) {
            unit.traffic.skipped += entry.attempts == 0 ? 1 : 0;
            end_request(entry, {.error = reason, .unit_is_down = unit.is_down()}, now);
            continue;
        }

        if (now >= too_late_at(entry)) {
            entry.waiting_since = never;
            entry.job->kept_waiting();
        }
        return;
    }
}

// Among urgent requests, those to a unit that answers go first.
Master::Entry* Master::choose(Time now) {
    Entry* best = nullptr;
    std::tuple<bool, bool, std::uint64_t> best_rank;
    for (auto& entry : entries_) {
        const auto request = entry.has_begun ? entry.job->request() : std::nullopt;
        if (!request || earliest_start(entry, *request) > now) {
            continue;
        }

        const bool is_silent = units_.at(request->unit).misses() > 0;
        const std::tuple rank{!request->is_urgent, request->is_urgent && is_silent, entry.ticket};
        if (best == nullptr || rank < best_rank) {
            best = &entry;
            best_rank = rank;
        }
    }
    return best;
}

void Master::send(Entry& entry, Time now) {
    const auto request = *entry.job->request();
    auto& unit = units_[request.unit];
    ++unit.traffic.requests;
    unit.traffic.retries += entry.attempts > 0 ? 1 : 0;
    unit.last_probe_rank = request.probe_rank;

    ++entry.attempts;
    request.health.note_attempt(request.pdu, now);
    attempt_ = {entry.job, request.unit,   request.pdu,
                now,       unit.is_down(), connection_has_answered_};

    const auto frame =
        transactor_.start(request.unit, request.pdu, now, caution_for(request, unit, now));
    entry.job->sending();
    wire_.send(frame);
}

// A reply that equals the unit's last may be a repeat of that. Equal replies are common, so unless
// the unit is known to repeat, only one that brings a change is doubted, and only briefly.
Transactor::Caution Master::caution_for(const Job::Request& request, const Unit& unit,
                                        Time now) const {
    Transactor::Caution caution{.is_probe = unit.is_down()};
    const auto* last = unit.late_replies.confusable_reply(request.pdu);
    if (last != nullptr && unit.late_replies.repeats_replies(now)) {
        caution.doubted_reply = *last;
        caution.doubt_time = rules_.timeout;
    } else if (last != nullptr && *last != request.health.last_reply()) {
        caution.doubted_reply = *last;
        caution.doubt_time = std::max(rules_.guard, 3 * unit.mean_response_time());
    }
    return caution;
}

void Master::end_attempt(Outcome outcome, Time now) {
    const auto attempt = *std::exchange(attempt_, std::nullopt);
    const auto cost = std::max(transactor_.deadline(), now) - attempt.sent_at;
    auto& unit = units_[attempt.unit];

    busy_time_ += cost;
    connection_has_answered_ = connection_has_answered_ || !outcome.reply.empty();
    timeouts_in_a_row_ = outcome.error == ErrorCode::timeout ? timeouts_in_a_row_ + 1 : 0;
    is_hung_ = rules_.is_socket() && timeouts_in_a_row_ >= timeouts_until_hung;

    auto& late = unit.late_replies;
    outcome.is_ambiguous = late.may_explain(attempt.pdu, outcome.reply, attempt.sent_at);
    late.note(attempt.pdu, outcome, attempt.sent_at, now, rules_);
    unit.count(outcome);

    auto* entry = entry_of(attempt.job);
    if (entry != nullptr && must_ask_again(*entry, now)) {
        --entry->attempts;
        return;
    }

    if (unit_replied(outcome.error)) {
        note_reply(attempt, outcome, now);
        for (auto& other : entries_) {
            other.waiting_since += other.waiting_since != never ? cost : Duration{};
        }
    } else {
        note_miss(attempt, outcome, cost, now);
        requeue_after_miss(entry, attempt.unit, now);
    }

    if (entry != nullptr && !deserves_retry(*entry, outcome)) {
        back_off_request(*entry->job, cost, now);
        outcome.unit_is_down = unit.is_down();
        outcome.was_probe = attempt.is_probe;
        outcome.may_be_overtaken = late.may_overtake(attempt.pdu, now);
        end_request(*entry, outcome, now);
    }
}

// A doubted reply that nothing has followed is a repeat all the same if the unit ignores this
// request. Where either is likely, a second attempt decides, as its reply has no twin.
bool Master::must_ask_again(const Entry& entry, Time now) const {
    const auto request =
        transactor_.has_taken_doubted_reply() ? entry.job->request() : std::nullopt;
    return request && (units_.at(request->unit).late_replies.repeats_replies(now) ||
                       request->health.misses() > 0);
}

// Some devices close the connection after each reply, and the next request may cross that. Only a
// request that fails on a new connection has failed.
void Master::end_cut_attempt(Time now) {
    if (rules_.is_socket()) {
        units_[attempt_->unit].late_replies.note_lost(attempt_->pdu);
    }

    auto* entry = entry_of(attempt_->job);
    if (down_since_ || entry == nullptr) {
        attempt_.reset();
    } else if (attempt_->is_on_used_connection && !std::exchange(entry->has_been_resent, true)) {
        --entry->attempts;
        attempt_.reset();
    } else {
        end_attempt({ErrorCode::link_down}, now);
    }
}

void Master::end_request(Entry& entry, Outcome outcome, Time now) {
    outcome.attempts = entry.attempts;
    entry.has_begun = false;
    entry.job->finish(outcome, now);
}

/// The other units go next, then the other requests to this unit, and only then a retry.
void Master::requeue_after_miss(Entry* missed, std::uint8_t unit, Time now) {
    std::vector<Entry*> moved;
    for (auto& entry : entries_) {
        const auto request = entry.has_begun ? entry.job->request() : std::nullopt;
        if (request && request->unit == unit && &entry != missed) {
            moved.push_back(&entry);
        }
    }
    std::ranges::sort(moved, {}, &Entry::ticket);

    if (missed != nullptr) {
        missed->waiting_since = now;
        moved.push_back(missed);
    }
    for (auto* entry : moved) {
        entry->ticket = ++tickets_;
    }
}

// A retry need not wait for late replies, as they answer it too. But it would make the unit's other
// requests wait longer, so it goes early only if there are none.
Time Master::earliest_start(const Entry& entry, const Job::Request& request) const {
    const auto& late = units_.at(request.unit).late_replies;
    const auto is_ahead = [&](const Entry& other) {
        const auto waiting = other.has_begun ? other.job->request() : std::nullopt;
        return waiting && waiting->unit == request.unit && other.ticket < entry.ticket;
    };

    const bool goes_early =
        request.is_urgent || (entry.attempts > 0 && late.are_all_for(request.pdu) &&
                              std::ranges::none_of(entries_, is_ahead));
    return goes_early ? Time{} : late.expected_until();
}

// On an open line, one missed reply delays the other requests by up to twice the timeout. That is
// normal beside a dead unit, and must not make every block lose its values.
Time Master::too_late_at(const Entry& entry) const {
    if (entry.waiting_since == never) {
        return never;
    }

    const auto on_open_line =
        3 * (rules_.timeout + rules_.guard) + 2 * rules_.wire_time(max_pdu_size);
    return connection_ == Connection::open
               ? entry.waiting_since + on_open_line
               : std::max(entry.waiting_since, closed_at_) + rules_.timeout;
}

Time Master::next_event(Time now) const {
    const bool can_send = connection_ == Connection::open && !attempt_ && !doubts_connection();
    Time next = attempt_ ? transactor_.deadline() : never;

    for (const auto& entry : entries_) {
        if (is_under_way(entry)) {
            continue;
        }
        if (!entry.has_begun) {
            next = std::min(next, entry.job->next_due());
            continue;
        }

        // Sending one job's request may have withdrawn that of another.
        const auto request = entry.job->request();
        next = std::min(next, request ? too_late_at(entry) : now);
        if (request && can_send) {
            next =
                std::min(next, std::max(earliest_start(entry, *request), transactor_.deadline()));
        }
    }
    return next;
}

Master::Entry* Master::entry_of(const Job* job) {
    const auto found = std::ranges::find(entries_, job, &Entry::job);
    return found != entries_.end() ? &*found : nullptr;
}

bool Master::has_requests() const {
    return std::ranges::any_of(entries_, &Entry::has_begun);
}

Traffic Master::traffic() const {
    Traffic sum;
    for (const auto& [number, unit] : units_) {
        sum.requests += unit.traffic.requests;
        sum.replies += unit.traffic.replies;
        sum.exceptions += unit.traffic.exceptions;
        sum.timeouts += unit.traffic.timeouts;
        sum.bad_frames += unit.traffic.bad_frames;
        sum.retries += unit.traffic.retries;
        sum.skipped += unit.traffic.skipped;
    }
    return sum;
}

} // namespace takt::modbus
