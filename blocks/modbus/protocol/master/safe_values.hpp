// The outputs that one block has written to one unit, and the job that makes them safe. It keeps
// each safe value until the unit has acknowledged it, or a program has written that output again.
// One thread at a time may call it.
#pragma once

#include "modbus/protocol/master/job.hpp"
#include "modbus/protocol/master/poll_command.hpp"

#include <list>
#include <string>
#include <vector>

namespace takt::modbus {

class SafeValues final : public Job {
public:
    /// A block whose Address changes as it runs leaves an output behind at each.
    static constexpr std::size_t most_outputs = 4096;

    SafeValues(std::string block, std::uint8_t unit) : block_{std::move(block)}, unit_{unit} {}

    /// The block has written an output, which `safe_value` makes safe. False if there is no room to
    /// remember it.
    bool note_write(const Pdu& safe_value, WriteEvent event);

    /// The safe value of an output that has been written is now this.
    void revise(const Pdu& safe_value);

    /// Another write has taken these outputs over. Those that this block still drives are kept,
    /// unless `even_if_driven`.
    void release(Range range, bool even_if_driven = false);

    /// Sends all the safe values, before any other request.
    void make_safe(Time now);

    /// Likewise, but other blocks have until `deadline` to take over the `claimed` outputs.
    void hand_over(const std::vector<Range>& claimed, Time now, Time deadline);

    /// Forgets the outputs of which the unit has always said that it lacks them.
    void forget_absent_outputs();

    std::uint8_t unit() const { return unit_; }
    bool empty() const { return outputs_.empty(); }
    std::vector<Range> driven_ranges() const;

    /// Some safe value is yet to have its first few tries.
    bool is_making_safe() const;

    /// A safe value that has failed, or has been owed for long.
    struct Failure {
        Pdu request;
        ErrorCode error = ErrorCode::none; ///< None if it could not yet be sent.
    };
    std::vector<Failure> failures(Time now) const;

    std::string_view name() const override { return block_; }
    Time next_due() const override;
    void foresee(Outlook& outlook) const override;
    void begin(Time now) override;
    std::optional<Request> request() override;
    void finish(const Outcome& outcome, Time now) override;
    void unit_returned(std::uint8_t unit, Time last_seen, Time now) override;

private:
    enum class State : std::uint8_t {
        driven,      ///< The program has written it.
        handed_over, ///< Its block is gone, and another is expected to write it.
        owed,
        confirming, ///< The acknowledgement may have been that of an earlier write.
        repeating,  ///< Acknowledged, but an earlier write may yet overtake it.
    };

    struct Output {
        Pdu safe_value;
        Range range;
        State state = State::driven;
        Time due = never;
        Time owed_since;
        unsigned urgent_tries = 0; ///< Those that are left.
        unsigned repeats = 0;
        std::uint64_t possible_writes = 0; ///< Those that the unit may have carried out.
        ErrorCode error = ErrorCode::none;
        RequestHealth health;
    };

    using Outputs = std::list<Output>;

    static void owe(Output& output, Time now);
    Outputs::iterator find(Range range);
    Outputs::iterator erase(Outputs::iterator output);
    void add_parts_outside(Outputs::iterator output, const std::vector<Range>& excluded);
    void note_failure(Output& output, const Outcome& outcome, Time now);

    std::string block_;
    std::uint8_t unit_;
    Outputs outputs_;
    Output* running_ = nullptr; ///< Null once the request has been withdrawn.
    bool has_work_ = false;     ///< Not every output is driven.
};

} // namespace takt::modbus
