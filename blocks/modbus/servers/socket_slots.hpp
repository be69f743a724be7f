// The scan's side of the three sockets that all ModTcpServer instances share: their owners, the
// reopen guard, and the status words in D and A. It runs in PLC time, and the same in `sim`. Scan
// thread only, except `abandon`.
#pragma once

#include "modbus/servers/slot_mailbox.hpp"

namespace takt::modbus {

/// Slots count from 0 here, and from 1 in a program.
class SocketSlots {
public:
    using Time = std::chrono::nanoseconds;

    /// The block that holds a slot. Only its address is used.
    using Owner = const void*;

    static constexpr std::chrono::seconds guard_time{120};

    /// Without `mailboxes` there is no I/O thread, and a slot listens as soon as it is opened.
    explicit SocketSlots(SlotMailboxes* mailboxes);

    /// `command.number` is filled in here.
    EndCode open(std::size_t slot, Owner owner, const SlotCommand& command, Time now) noexcept;

    /// Closes the slot, and starts the guard on its port.
    void close(std::size_t slot, Time now) noexcept;

    /// Closes without a guard.
    void release(std::size_t slot) noexcept;

    /// Any thread: the slots of `owner` are released at the next scan, or while the PLC is halted.
    void abandon(Owner owner) noexcept;

    void pause(std::size_t slot, bool paused) noexcept;

    /// The status at the start of this scan, or after a command that was given since.
    const SlotStatus& status(std::size_t slot) const noexcept { return slots_[slot].status; }

    /// What is left of the guard on a port.
    Time guard_left(std::uint16_t port, Time now) const noexcept;

    /// Writes a slot's status words, now and before each scan from now on.
    void write_status_words(std::size_t slot, Memory memory, Time now) noexcept;

    void before_scan(Memory memory, Time now) noexcept;
    void after_scan() noexcept;
    void while_halted() noexcept;

    /// Returns to the power-up state. Blocks notice that by a change in `restarts`.
    void restart() noexcept;
    std::uint32_t restarts() const noexcept { return restarts_; }

private:
    struct Slot {
        std::atomic<Owner> owner{nullptr};
        SlotCommand command;
        SlotStatus status;
        std::uint16_t guarded_port = 0;
        bool is_command_unsent = false;
        bool has_status_words = false;
    };

    void issue_command(Slot& slot, SlotCommand command) noexcept;
    void release_abandoned(std::size_t slot) noexcept;

    SlotMailboxes* mailboxes_;
    std::array<Slot, slot_count> slots_;
    std::vector<Time> guard_ends_; ///< By port.
    std::uint32_t restarts_ = 0;
};

} // namespace takt::modbus
