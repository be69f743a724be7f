// What a master block and its poller tell each other. It is plain data.
#pragma once

#include "modbus/protocol/master/outcome.hpp"

#include <vector>

namespace takt::modbus {

/// One request of a cycle.
struct PollStep {
    enum class Kind : std::uint8_t {
        poll,     ///< In every cycle, or as often as `every` allows.
        identity, ///< A poll whose reply must be `other`, or the cycle ends.
        output,   ///< In every cycle, and when it changes. `other` writes its safe value.
        setting,  ///< When it changes, and after an outage of its unit.
    };

    Kind kind = Kind::poll;
    Duration every{};
    Pdu request;
    Pdu other;
    bool is_optional = false; ///< A device may lack it, and is then no longer asked for it.

    bool is_write() const { return kind == Kind::output || kind == Kind::setting; }
    bool has_safe_value() const { return kind == Kind::output && !other.empty(); }

    bool operator==(const PollStep&) const = default;
};

/// What happens to a write.
enum class WriteEvent : std::uint8_t {
    skipped, ///< It has failed unsent.
    sent,    ///< For each attempt.
    unknown, ///< After `sent`: the unit has no such function or address.
};

struct PollCommand {
    /// Changes when the unit or the addresses change, so that no reply lands in the wrong place.
    std::uint32_t target = 0;
    std::uint32_t triggers = 0; ///< Each rise asks for one cycle.
    std::uint32_t halts = 0;    ///< Each rise asks for the safe values.
    std::uint8_t unit = 0;
    bool halted = false; ///< The program has not run since the last halt.
    bool cyclic = false;
    Duration interval{};
    std::vector<PollStep> steps;

    bool operator==(const PollCommand&) const = default;
};

/// How the last cycle ended.
struct PollResult {
    std::uint32_t target = 0;
    std::uint32_t triggers = 0;  ///< Those that have been served.
    std::uint32_t halts = 0;     ///< Those that came before this cycle.
    std::uint32_t successes = 0; ///< This and the next count cycles, and wrap.
    std::uint32_t failures = 0;
    ErrorCode error = ErrorCode::none;
    std::size_t failed_step = 0; ///< The one that `error` is of.
    bool is_outdated = false; ///< The block has been held up since, or its next cycle is failing.
    Duration response_time{};
    std::vector<Pdu> replies; ///< By step: the latest, or empty if that failed.
};

} // namespace takt::modbus
