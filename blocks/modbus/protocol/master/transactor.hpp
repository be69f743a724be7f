// One attempt at a time: frames a request, finds its reply in whatever arrives, and keeps the line
// quiet between frames. It is handed its bytes and its time. One thread at a time may call it.
#pragma once

#include "modbus/protocol/master/outcome.hpp"

#include <map>
#include <optional>
#include <utility>

namespace takt::modbus {

/// Is told of every byte that is received, once, in frames where they form one.
class FrameObserver {
public:
    virtual ~FrameObserver() = default;
    virtual void heard(Bytes bytes) = 0;

    /// A request has come back, although LineRules::echo is not set. If that `is_certain`, echoes
    /// are dropped from now on. Otherwise the device may have sent its reply twice.
    virtual void heard_echo(bool /*is_certain*/) {}
};

class Transactor {
public:
    struct Caution {
        /// A probe's timeout allows for the reply's wire time only once a reply has begun.
        bool is_probe = false;

        /// This reply is taken only if no other follows it within `doubt_time`.
        Pdu doubted_reply;
        Duration doubt_time{};
    };

    /// `rules` and `observer` must outlive it.
    Transactor(const LineRules& rules, FrameObserver& observer);

    bool waiting() const { return waiting_; }

    /// While waiting, when the attempt ends; otherwise, when the next may start.
    Time deadline() const;

    /// The bytes to send now.
    Bytes start(std::uint8_t unit, const Pdu& request, Time now, const Caution& caution);

    void receive(Bytes bytes, Time now);

    /// The attempt cannot end before this, since the wire has yet to carry the rest of its reply.
    /// `now` is the time of the last `receive`.
    Time soonest_end(Time now) const;

    /// Ends the attempt if its reply has come or its time is up.
    std::optional<Outcome> conclude(Time now);

    /// Forgets the attempt and all that was received, for a link that has closed.
    void reset();

    /// No frame can be found in the TCP stream any more, so it must be closed and `reset`.
    bool lost() const { return lost_; }

    /// After `conclude`: the reply is the doubted one.
    bool has_taken_doubted_reply() const { return has_taken_doubted_reply_; }

    /// A unit that has sent a reply twice since the last call.
    std::optional<std::uint8_t> take_repeater() { return std::exchange(repeater_, std::nullopt); }

    const Discards& discards() const { return discards_; }

private:
    void read_stream(Time now);
    void read_line(Time now);
    bool drop_echo();
    void look_for_echo(Bytes bytes);
    Decoded next_rtu_frame() const;
    bool judge(const Frame& frame, Time now);
    void discard_input(std::size_t count);
    void look_for_repeat(Bytes stray);
    void keep_quiet(Time now);

    const LineRules& rules_;
    FrameObserver& observer_;
    Buffer<3 * max_frame_size> input_;
    Discards discards_;

    Frame request_;
    Adu sent_;
    Caution caution_;
    std::optional<Outcome> outcome_;
    std::optional<Outcome> provisional_; ///< The outcome, unless another reply comes in time.
    bool has_taken_doubted_reply_ = false;

    std::map<std::uint8_t, Pdu> last_replies_; ///< By unit.
    std::optional<std::uint8_t> repeater_;
    Time started_;
    Time deadline_;
    Time full_deadline_;       ///< Before a doubted or damaged frame has shortened it.
    Duration withheld_{};      ///< Of a probe's timeout.
    std::size_t unusable_ = 0; ///< Bytes of this attempt that were not its reply.
    bool waiting_ = false;
    bool answerable_ = false;
    bool lost_ = false;

    bool line_echoes_ = false; ///< As found out, where the rules do not say so.
    bool echo_due_ = false;
    Buffer<3 * max_frame_size> received_; ///< The first bytes since the request was sent.

    Duration silence_{}; ///< What must pass after the last byte before the next frame.
    Time quiet_at_;
    Time patience_ends_; ///< A line that never falls silent is used all the same.
};

} // namespace takt::modbus
