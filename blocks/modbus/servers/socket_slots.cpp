#include "modbus/servers/socket_slots.hpp"

#include <cstring>
#include <utility>

namespace takt::modbus {
namespace {

constexpr std::uint32_t first_connection_word = 16004;

/// What a slot shows in D16004-D16006 and in A567-A569.
struct StatusWords {
    std::uint16_t connection = 0;
    std::uint16_t flags = 0;
};

StatusWords status_words(SlotState state, bool is_guarded) {
    constexpr std::uint16_t opening = 1U << 0;
    constexpr std::uint16_t closing = 1U << 3;
    constexpr std::uint16_t open = 1U << 15;
    const std::uint16_t closed = is_guarded ? 0xA : 0;

    switch (state) {
    case SlotState::opening:
        return {0, opening};
    case SlotState::listening:
        return {1, open};
    case SlotState::established:
        return {4, open};
    case SlotState::closing:
        return {closed, closing};
    default:
        return {closed, 0};
    }
}

} // namespace

SocketSlots::SocketSlots(SlotMailboxes* mailboxes) : mailboxes_{mailboxes}, guard_ends_(0x10000) {}

EndCode SocketSlots::open(std::size_t slot, Owner owner, const SlotCommand& command,
                          Time now) noexcept {
    release_abandoned(slot);
    if (slots_[slot].command.port != 0) {
        return EndCode::slot_taken;
    }
    if (guard_left(command.port, now) > Time{}) {
        return EndCode::port_guarded;
    }

    // Relaxed, here and below: the owner is only ever compared.
    slots_[slot].owner.store(owner, std::memory_order_relaxed);
    slots_[slot].guarded_port = 0;
    issue_command(slots_[slot], command);
    return EndCode::none;
}

void SocketSlots::close(std::size_t slot, Time now) noexcept {
    // A slot that still waits for its address has never had the port.
    if (slots_[slot].status.end_code != EndCode::cannot_bind) {
        const auto port = slots_[slot].command.port;
        slots_[slot].guarded_port = port;
        guard_ends_[port] = now + guard_time;
    }
    release(slot);
}

void SocketSlots::release(std::size_t slot) noexcept {
    if (slots_[slot].command.port != 0) {
        slots_[slot].owner.store(nullptr, std::memory_order_relaxed);
        issue_command(slots_[slot], {});
    }
}

void SocketSlots::abandon(Owner owner) noexcept {
    for (auto& slot : slots_) {
        auto expected = owner;
        slot.owner.compare_exchange_strong(expected, nullptr, std::memory_order_relaxed);
    }
}

void SocketSlots::release_abandoned(std::size_t slot) noexcept {
    if (slots_[slot].owner.load(std::memory_order_relaxed) == nullptr) {
        release(slot);
    }
}

void SocketSlots::pause(std::size_t slot, bool paused) noexcept {
    if (std::exchange(slots_[slot].command.paused, paused) != paused) {
        slots_[slot].is_command_unsent = true;
    }
}

void SocketSlots::issue_command(Slot& slot, SlotCommand command) noexcept {
    command.number = slot.command.number + 1;
    slot.command = command;
    slot.is_command_unsent = true;

    const bool opens = command.port != 0;
    const auto pending = opens ? SlotState::opening : SlotState::closing;
    const auto done = opens ? SlotState::listening : SlotState::closed;
    slot.status = {command.number, mailboxes_ != nullptr ? pending : done};
}

SocketSlots::Time SocketSlots::guard_left(std::uint16_t port, Time now) const noexcept {
    return std::max(guard_ends_[port] - now, Time{});
}

void SocketSlots::write_status_words(std::size_t slot, Memory memory, Time now) noexcept {
    auto& entry = slots_[slot];
    entry.has_status_words = true;

    const auto [connection, flags] =
        status_words(entry.status.state, guard_left(entry.guarded_port, now) > Time{});
    const auto index = static_cast<std::uint32_t>(slot);
    std::memcpy(&memory[areas::d.offset_of(first_connection_word + index)], &connection, 2);
    std::memcpy(&memory[areas::a.offset_of(areas::a.first + index)], &flags, 2);
}

void SocketSlots::before_scan(Memory memory, Time now) noexcept {
    for (std::size_t i = 0; i < slot_count; ++i) {
        auto& slot = slots_[i];
        if (!slot.has_status_words) {
            continue;
        }

        if (mailboxes_ != nullptr) {
            auto& status = (*mailboxes_)[i].status;
            if (status.refresh() && status.front().command == slot.command.number) {
                slot.status = status.front();
            }
        }
        release_abandoned(i);
        write_status_words(i, memory, now);
    }
}

void SocketSlots::after_scan() noexcept {
    for (std::size_t i = 0; i < slot_count; ++i) {
        if (std::exchange(slots_[i].is_command_unsent, false) && mailboxes_ != nullptr) {
            auto& commands = (*mailboxes_)[i].commands;
            commands.back() = slots_[i].command;
            commands.publish();
        }
    }
}

void SocketSlots::while_halted() noexcept {
    for (std::size_t i = 0; i < slot_count; ++i) {
        release_abandoned(i);
    }
    after_scan();
}

void SocketSlots::restart() noexcept {
    for (std::size_t i = 0; i < slot_count; ++i) {
        release(i);
    }
    std::ranges::fill(guard_ends_, Time{});
    ++restarts_;
}

} // namespace takt::modbus
