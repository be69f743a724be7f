#include "modbus/protocol/master/safe_values.hpp"

#include "modbus/protocol/master/requests.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

namespace takt::modbus {
namespace {

constexpr unsigned urgent_tries_of_a_safe_value = 3;

/// Between the urgent tries, if the unit is busy or the link is down.
constexpr Duration urgent_pause = std::chrono::milliseconds{400};
constexpr Duration pause_between_tries = std::chrono::seconds{1};
constexpr Duration pause_after_refusal = std::chrono::seconds{10};
constexpr std::array<Duration, 2> pauses_before_repeats{std::chrono::seconds{2},
                                                        std::chrono::seconds{8}};

/// A safe value that has been owed for this long has failed, even if it is yet to be tried.
constexpr Duration longest_delivery = std::chrono::seconds{2};

bool is_lasting_refusal(ErrorCode error) {
    return unit_replied(error) && error != error_code(Exception::server_device_busy) &&
           error != error_code(Exception::server_device_failure) &&
           error != error_code(Exception::acknowledge);
}

} // namespace

SafeValues::Outputs::iterator SafeValues::find(Range range) {
    return std::ranges::find(outputs_, range, &Output::range);
}

SafeValues::Outputs::iterator SafeValues::erase(Outputs::iterator output) {
    running_ = running_ == &*output ? nullptr : running_;
    return outputs_.erase(output);
}

bool SafeValues::note_write(const Pdu& safe_value, WriteEvent event) {
    const auto range = *written_range(safe_value);
    auto output = find(range);
    if (output == outputs_.end()) {
        if (outputs_.size() >= most_outputs) {
            return false;
        }
        output = outputs_.insert(outputs_.end(), {safe_value, range});
    }

    output->safe_value = safe_value;
    if (event == WriteEvent::sent) {
        running_ = running_ == &*output ? nullptr : running_;
        *output = {.safe_value = safe_value,
                   .range = range,
                   .possible_writes = output->possible_writes + 1};
    } else if (event == WriteEvent::unknown && output->possible_writes > 0) {
        --output->possible_writes;
    }
    return true;
}

void SafeValues::revise(const Pdu& safe_value) {
    if (const auto found = find(*written_range(safe_value)); found != outputs_.end()) {
        found->safe_value = safe_value;
    }
}

void SafeValues::release(Range range, bool even_if_driven) {
    if (!has_work_ && !even_if_driven) {
        return;
    }

    for (auto output = outputs_.begin(); output != outputs_.end();) {
        if (output->range.overlaps(range) && (even_if_driven || output->state != State::driven)) {
            add_parts_outside(output, {range});
            output = erase(output);
        } else {
            ++output;
        }
    }
    has_work_ = std::ranges::any_of(outputs_, [](auto& it) { return it.state != State::driven; });
}

/// Adds, before `output` and in its state, those of its parts that lie outside `excluded`.
void SafeValues::add_parts_outside(Outputs::iterator output, const std::vector<Range>& excluded) {
    for (const auto& part : writes_outside(output->safe_value, excluded)) {
        auto& added = *outputs_.insert(output, *output);
        added.safe_value = part;
        added.range = *written_range(part);
    }
}

void SafeValues::owe(Output& output, Time now) {
    if (output.state != State::owed) {
        output.owed_since = now;
        output.error = ErrorCode::none;
    }
    output.state = State::owed;
    output.due = now;
    output.urgent_tries = urgent_tries_of_a_safe_value;
    output.repeats = 0;
}

void SafeValues::make_safe(Time now) {
    // A repeat that is waiting for the line must not hold up what is urgent.
    if (running_ != nullptr && running_->state == State::repeating) {
        running_ = nullptr;
    }

    for (auto& output : outputs_) {
        if (output.state != State::repeating) {
            owe(output, now);
        }
    }
    has_work_ = !outputs_.empty();
}

void SafeValues::hand_over(const std::vector<Range>& claimed, Time now, Time deadline) {
    for (auto output = outputs_.begin(); output != outputs_.end();) {
        if (output->state != State::driven && output->state != State::handed_over) {
            ++output;
            continue;
        }

        std::vector<Range> unclaimed;
        for (const auto& part : writes_outside(output->safe_value, claimed)) {
            unclaimed.push_back(*written_range(part));
            owe(*outputs_.insert(output, {.safe_value = part,
                                          .range = unclaimed.back(),
                                          .possible_writes = output->possible_writes}),
                now);
        }

        output->state = State::handed_over;
        output->due = std::min(output->due, deadline);
        add_parts_outside(output, unclaimed);
        output = erase(output);
    }
    has_work_ = !outputs_.empty();
}

void SafeValues::forget_absent_outputs() {
    for (auto output = outputs_.begin(); output != outputs_.end();) {
        const bool is_absent = output->possible_writes == 0 && is_unknown_to_unit(output->error);
        output = is_absent ? erase(output) : std::next(output);
    }
}

std::vector<Range> SafeValues::driven_ranges() const {
    std::vector<Range> ranges;
    for (const auto& output : outputs_) {
        if (output.state == State::driven) {
            ranges.push_back(output.range);
        }
    }
    return ranges;
}

bool SafeValues::is_making_safe() const {
    return has_work_ && std::ranges::any_of(outputs_, [](const Output& output) {
               return output.urgent_tries > 0 || output.state == State::confirming;
           });
}

std::vector<SafeValues::Failure> SafeValues::failures(Time now) const {
    std::vector<Failure> all;
    if (!has_work_) {
        return all;
    }

    for (const auto& output : outputs_) {
        if (output.state == State::owed &&
            (output.error != ErrorCode::none || now - longest_delivery >= output.owed_since)) {
            all.push_back({output.safe_value, output.error});
        }
    }
    return all;
}

Time SafeValues::next_due() const {
    return has_work_ && !outputs_.empty()
               ? std::ranges::min_element(outputs_, {}, &Output::due)->due
               : never;
}

void SafeValues::foresee(Outlook& outlook) const {
    if (outlook.unit() == unit_ && has_work_) {
        for (const auto& output : outputs_) {
            outlook.add(output.health, output.due, output.health.attempted_at());
        }
    }
}

// Each safe value has one try in turn, so that one which gets no reply does not hold up the others.
void SafeValues::begin(Time now) {
    running_ = &*std::ranges::min_element(outputs_, {}, [now](const Output& output) {
        return std::tuple{output.due > now, -static_cast<int>(output.urgent_tries), output.due};
    });
    if (running_->state == State::handed_over) {
        owe(*running_, now);
    }
}

std::optional<Job::Request> SafeValues::request() {
    if (running_ == nullptr) {
        return std::nullopt;
    }
    return Request{.unit = unit_,
                   .pdu = running_->safe_value,
                   .health = running_->health,
                   .probe_rank = running_->health.attempted_at(),
                   .is_urgent = running_->urgent_tries > 0,
                   .may_retry = false};
}

void SafeValues::finish(const Outcome& outcome, Time now) {
    if (running_ == nullptr) {
        return;
    }

    auto& output = *std::exchange(running_, nullptr);
    if (outcome.is_ambiguous) {
        output.state = State::confirming;
        output.urgent_tries = 0;
        output.due = now;
    } else if (outcome.error != ErrorCode::none) {
        note_failure(output, outcome, now);
    } else if (outcome.may_be_overtaken && output.repeats < pauses_before_repeats.size()) {
        output.state = State::repeating;
        output.urgent_tries = 0;
        output.due = now + pauses_before_repeats.at(output.repeats++);
    } else {
        outputs_.remove_if([&](const Output& other) { return &other == &output; });
    }
}

void SafeValues::note_failure(Output& output, const Outcome& outcome, Time now) {
    output.error = outcome.error;
    if (output.state == State::confirming) {
        output.state = State::owed;
    }

    if (is_lasting_refusal(outcome.error)) {
        output.urgent_tries = 0;
        output.due = now + pause_after_refusal;
        return;
    }

    const bool is_missed = outcome.attempts > 0 && !unit_replied(outcome.error);
    const bool is_hopeless = is_missed && outcome.was_probe;
    output.urgent_tries -= is_hopeless ? output.urgent_tries : std::min(output.urgent_tries, 1U);

    if (output.urgent_tries == 0) {
        output.due = now + pause_between_tries;
    } else {
        output.due = is_missed ? now : now + urgent_pause;
    }
}

void SafeValues::unit_returned(std::uint8_t unit, Time /*last_seen*/, Time now) {
    for (auto& output : outputs_) {
        if (unit == unit_ && output.state == State::owed) {
            output.health.end_pause();
            output.due = std::min(output.due, now);
        }
    }
}

} // namespace takt::modbus
