#include "modbus/protocol/master/master.hpp"

#include "modbus/protocol/master/requests.hpp"

#include <tuple>

namespace takt::modbus {
namespace {

constexpr unsigned timeouts_until_doubt = 8;

} // namespace

Master::Master(const LineRules& rules, Wire& wire)
    : rules_{rules}, wire_{wire}, transactor_{rules_, wire} {}

void Master::add(Job& job) {
    jobs_.push_back(&job);
}

void Master::remove(Job& job) {
    std::erase(jobs_, &job);
    if (request_ && request_->job == &job) {
        request_->job = nullptr;
    }
}

void Master::set_connection(Connection connection) {
    if (connection_ == Connection::down && connection == Connection::open) {
        for (auto& [number, unit] : units_) {
            unit.end_pause();
        }
    }

    connection_ = connection;
    timeouts_in_a_row_ = 0;
    transactor_.reset();
}

Time Master::advance(Time now) {
    if (const auto outcome = transactor_.conclude(now)) {
        end_attempt(*outcome, now);
    }

    const bool cut_off = request_ && !transactor_.waiting();
    if (cut_off && (connection_ == Connection::down || request_->attempts > rules_.retries ||
                    request_->job == nullptr)) {
        end_request({ErrorCode::link_down}, now);
    }

    refuse_hopeless_jobs(now);

    const bool line_is_free = !transactor_.waiting() && now >= transactor_.deadline();
    if (connection_ == Connection::open && line_is_free && !doubts_connection()) {
        if (!request_) {
            choose_request(now);
        }
        if (request_) {
            attempt(now);
        }
    }
    return next_event(now);
}

void Master::end_attempt(const Outcome& outcome, Time now) {
    auto& request = *request_;
    auto& unit = units_[request.turn.unit];
    const auto health = unit.health();
    const auto cost = transactor_.deadline() - request.attempted_at;

    busy_time_ += cost;
    timeouts_in_a_row_ = outcome.error == ErrorCode::timeout ? timeouts_in_a_row_ + 1 : 0;
    unit.note(outcome);

    if (rules_.framing != Framing::tcp) {
        await_late_replies(outcome, unit, now);
    }

    const bool is_last = !deserves_retry(outcome);
    if (is_last) {
        const bool shared = std::ranges::any_of(units_, [&](const auto& other) {
            return &other.second != &unit && other.second.health() == Health::up;
        });
        unit.conclude(now, cost, shared);
    }
    if (unit.health() != health) {
        wire_.health_changed(request.turn.unit, unit);
    }
    if (is_last) {
        end_request(outcome, now);
    }
}

// Without transaction ids, a late reply looks like the reply to the unit's next request. Once an
// attempt has gone unanswered, what answers a retry may be its reply, with the retry's still to
// come.
void Master::await_late_replies(const Outcome& outcome, Unit& unit, Time now) {
    auto& request = *request_;

    // An attempt that ends early as a bad frame has had its reply. Any other only heard noise.
    if (outcome.error >= ErrorCode::timeout && now - request.attempted_at >= rules_.timeout) {
        request.unanswered_since = request.unanswered_since.value_or(request.attempted_at);
    }
    if (!request.unanswered_since) {
        return;
    }

    const auto reply = reply_size(request.pdu).value_or(max_pdu_size);
    const auto on_wire = rules_.wire_time(request.pdu.size()) + rules_.wire_time(reply);
    unit.unsettled_until = request.attempted_at + on_wire + 2 * rules_.timeout;

    // A slow device works through the retries one after another.
    if (!outcome.reply.empty()) {
        const auto backlog = (now - *request.unanswered_since) * (request.attempts - 1);
        unit.unsettled_until = std::max(unit.unsettled_until, now + backlog + rules_.guard);
    }
}

void Master::end_request(const Outcome& outcome, Time now) {
    auto* job = request_->job;
    request_.reset();

    if (job != nullptr) {
        job->finish(outcome, now);
    }
}

bool Master::deserves_retry(const Outcome& outcome) const {
    const bool failed = outcome.error >= ErrorCode::timeout;
    const auto is_urgent = [](const Job* job) { return job->next_turn().urgent; };
    const bool in_the_way = !request_->turn.urgent && std::ranges::any_of(jobs_, is_urgent);

    return failed && request_->job != nullptr && request_->attempts <= rules_.retries &&
           !is_down(request_->turn.unit) && !in_the_way;
}

// A job whose unit or link is down hears so when it is due, or its data would pass for fresh.
void Master::refuse_hopeless_jobs(Time now) {
    for (auto* job : jobs_) {
        const auto turn = job->next_turn();
        if (turn.due > now || (request_ && request_->job == job)) {
            continue;
        }

        auto& unit = units_[turn.unit];
        const bool link_is_down = connection_ == Connection::down;
        if (link_is_down || (unit.is_paused(now) && !turn.urgent)) {
            ++unit.traffic.skipped;
            job->begin(now);
            job->finish({link_is_down ? ErrorCode::link_down : unit.last_error()}, now);
        }
    }
}

void Master::choose_request(Time now) {
    const auto rank = [&](const Job::Turn& turn) {
        return std::tuple{!turn.urgent, turn.urgent && is_down(turn.unit), turn.due};
    };

    Request best;
    for (auto* job : jobs_) {
        const auto turn = job->next_turn();
        if (turn.due > now || earliest_start(turn) > now ||
            (units_[turn.unit].is_paused(now) && !turn.urgent)) {
            continue;
        }
        if (best.job == nullptr || rank(turn) < rank(best.turn)) {
            best.job = job;
            best.turn = turn;
        }
    }

    if (best.job != nullptr) {
        best.pdu = best.job->begin(now);
        request_ = best;
    }
}

void Master::attempt(Time now) {
    auto& request = *request_;
    auto& traffic = units_[request.turn.unit].traffic;
    ++traffic.requests;
    traffic.retries += request.attempts > 0 ? 1 : 0;

    ++request.attempts;
    request.attempted_at = now;

    using Purpose = Transactor::Purpose;
    const auto purpose = is_down(request.turn.unit) ? Purpose::probe : Purpose::request;
    wire_.send(transactor_.start(request.turn.unit, request.pdu, now, purpose));
}

Time Master::earliest_start(const Job::Turn& turn) const {
    const auto unit = units_.find(turn.unit);
    const bool must_settle = unit != units_.end() && !turn.urgent;
    return must_settle ? std::max(turn.due, unit->second.unsettled_until) : turn.due;
}

Time Master::next_event(Time now) const {
    const bool can_send = connection_ == Connection::open && !doubts_connection();
    Time next = can_send && request_ ? transactor_.deadline() : never;

    for (const auto* job : jobs_) {
        if (request_ && request_->job == job) {
            continue;
        }

        const auto turn = job->next_turn();
        const auto unit = units_.find(turn.unit);
        const bool paused = unit != units_.end() && unit->second.is_paused(now) && !turn.urgent;
        if (connection_ == Connection::down || paused) {
            next = std::min(next, turn.due);
        } else if (can_send && !request_) {
            next = std::min(next, std::max(earliest_start(turn), transactor_.deadline()));
        }
    }
    return next;
}

bool Master::is_down(std::uint8_t unit) const {
    const auto found = units_.find(unit);
    return found != units_.end() && found->second.health() == Health::down;
}

bool Master::doubts_connection() const {
    const bool is_socket = rules_.character == Duration{};
    return !transactor_.waiting() &&
           (transactor_.lost() || (is_socket && timeouts_in_a_row_ >= timeouts_until_doubt));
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
