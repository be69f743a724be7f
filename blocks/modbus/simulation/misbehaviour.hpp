// The communication faults that a simulator can inject.
#pragma once

#include <chrono>
#include <cstdint>

namespace takt::modbus {

struct Misbehaviour {
    // The share of replies, from 0 to 1, that are:
    double drop = 0;    ///< never sent;
    double corrupt = 0; ///< sent with one bit wrong;
    double noise = 0;   ///< sent with a stray 00 or FF before and after.

    std::chrono::nanoseconds delay{}; ///< Before every reply.
    std::chrono::nanoseconds split{}; ///< The pause between the pieces of a reply, if it is split.
    std::uint32_t seed = 1;
};

} // namespace takt::modbus
