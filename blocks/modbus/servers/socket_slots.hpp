// The scan's side of the three sockets that all ModTcpServer instances share: who holds which, the
// reopen guard, and the status words in D and A. It runs in PLC time, and the same in `sim`. Scan
// thread only, but for `abandon`.
#pragma once

#include "modbus/servers/slot_mailbox.hpp"

namespace takt::modbus {

/// Slots count from 0 here, and from 1 in a program.
class SocketSlots {
public:
    using Time = std::chrono::nanoseconds;

    /// Whatever holds a slot, known by its address alone.
    using Owner = const void*;

    static constexpr std::chrono::seconds guard_time{120};

    /// Without `mail` there is no I/O thread, and a slot listens as soon as it is opened.
    explicit SocketSlots(SlotMailboxes* mail);

    /// `order.number` is filled in here.
    EndCode open(std::size_t slot, Owner owner, const SlotCommand& order, Time now) noexcept;

    /// Starts the guard on its port.
    void close(std::size_t slot, Time now) noexcept;

    /// Closes without a guard.
    void release(std::size_t slot) noexcept;

    /// Any thread: what `owner` holds is released at the next scan, or while the PLC is halted.
    void abandon(Owner owner) noexcept;

    void pause(std::size_t slot, bool paused) noexcept;

    /// As of the start of this scan, or of an order that has been given since.
    const SlotStatus& news(std::size_t slot) const noexcept { return slots_[slot].news; }

    /// What is left of the guard on a port.
    Time guard_left(std::uint16_t port, Time now) const noexcept;

    /// Writes a slot's status words, now and before each scan from now on.
    void show(std::size_t slot, Memory memory, Time now) noexcept;

    void before_scan(Memory memory, Time now) noexcept;
    void after_scan() noexcept;
    void while_halted() noexcept;

    /// Back to the state of power-up, which this number then tells every block.
    void restart() noexcept;
    std::uint32_t restarts() const noexcept { return restarts_; }

private:
    struct Slot {
        std::atomic<Owner> owner{nullptr};
        SlotCommand order;
        SlotStatus news;
        std::uint16_t guarded_port = 0;
        bool is_order_unsent = false;
        bool is_shown = false;
    };

    void give_order(Slot& slot, SlotCommand order) noexcept;
    void release_abandoned(std::size_t slot) noexcept;

    SlotMailboxes* mail_;
    std::array<Slot, slot_count> slots_;
    std::vector<Time> guard_ends_; ///< By port.
    std::uint32_t restarts_ = 0;
};

} // namespace takt::modbus
