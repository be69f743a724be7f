// Every output that a master block has written, on every link, until it has been made safe. An
// output stays here when its block is removed or turns to another address. I/O thread only.
#pragma once

#include "modbus/protocol/master/poll_command.hpp"
#include "modbus/protocol/master/safe_values.hpp"
#include "modbus/transport/link.hpp"

#include <list>

namespace takt::modbus {

/// Coils or registers that a block of the new program is going to write.
struct Claim {
    std::uint64_t link = 0;
    std::uint8_t unit = 0;
    Range range;
};

class OutputLedger {
public:
    /// Whatever stands for a block, known by its address alone.
    using Owner = const void*;

    explicit OutputLedger(Platform& platform) : platform_{platform} {}

    /// Logs the safe values that are still owed.
    ~OutputLedger();

    /// The block now writes to this unit, with these steps. It must be called before `note_write`,
    /// which may be called from inside a master.
    void set_target(Owner owner, std::string_view name, Link& link, const PollCommand& command);
    void note_write(Owner owner, const PollStep& step, WriteEvent event);

    /// Sends the block's safe values, and those of all removed blocks.
    void make_safe(Owner owner);
    void make_all_safe();

    /// The block has been removed. `apply_claims` or `make_all_safe` must follow.
    void retire(Owner owner);

    /// The link has been removed. Sends the safe values that blocks have left behind on it.
    void retire(const Link& link);

    /// Sends the safe values of removed blocks. Those of `claims` wait for the new program to take
    /// the outputs over, but no longer than `patience`.
    void apply_claims(const std::vector<Claim>& claims, Duration patience);

    /// Moves what is owed on `from` to `to`, which leads to the same devices.
    void move(Link& from, Link& to);

    /// Logs what has changed, and drops what is done.
    void update();

    /// Some safe value is yet to have its first few tries: on this link, or for null on any.
    bool is_making_safe(const Link* link = nullptr) const;
    bool empty() const { return accounts_.empty(); }
    bool uses(const Link& link) const;

    /// One for each block and unit whose safe values have failed.
    std::vector<std::string> alarms() const;

private:
    struct Account {
        Owner owner = nullptr; ///< Null once its block has been removed.
        Link* link = nullptr;
        SafeValues values;
        bool is_current = true; ///< Its block is writing to this unit now.
        Time retired_at = never;
        bool has_answered = false;
        bool has_alarm = false;
        bool has_overflowed = false;
    };

    std::string alarm_of(const Account& account) const;
    bool is_hopeless(const Account& account) const;

    Platform& platform_;
    std::list<Account> accounts_;
};

} // namespace takt::modbus
