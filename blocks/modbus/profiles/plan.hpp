// From a profile to the requests of one device: neighbours are merged, no value is cut in two, no
// undefined address is read, and nothing is written that the program does not set.
#pragma once

#include "modbus/profiles/profile.hpp"
#include "modbus/protocol/master/poller.hpp"

#include <functional>

namespace takt::modbus {

struct Transfer {
    struct Member {
        std::size_t value = 0; ///< In Profile::values.
        unsigned index = 0;
    };

    PollStep::Kind kind{};
    std::chrono::nanoseconds every{};
    Profile::Table table{};
    std::uint8_t function = 0; ///< Of a write, or for Profile::Table::reply.
    bool is_optional = false;  ///< All its members are optional.
    unsigned address = 0;
    unsigned end = 0;

    /// Those that the program does not set come before those that it does, so that they cannot
    /// overwrite them in a shared register.
    std::vector<Member> members;

    bool writes() const;
    Range range() const;
};

/// How many elements of a value there are, given the profile's parameters.
unsigned fitted_count(const Profile::Value& value, std::span<const unsigned> parameters);

using IsSet = std::function<bool(Transfer::Member)>;

/// Identities come first, then writes, then polls. `is_set` says whether the program sets a
/// member's input. No element beyond the fitted ones is read or written.
std::vector<Transfer> plan_transfers(const Profile& profile, std::span<const unsigned> parameters,
                                     const IsSet& is_set);

} // namespace takt::modbus
