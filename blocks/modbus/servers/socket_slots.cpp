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
    const std::uint16_t shut = is_guarded ? 0xA : 0;

    switch (state) {
    case SlotState::opening:
        return {0, opening};
    case SlotState::listening:
        return {1, open};
    case SlotState::established:
        return {4, open};
    case SlotState::closing:
        return {shut, closing};
    default:
        return {shut, 0};
    }
}

} // namespace

SocketSlots::SocketSlots(SlotMailboxes* mail) : mail_{mail}, guard_ends_(0x10000) {}

EndCode SocketSlots::open(std::size_t slot, Owner owner, const SlotCommand& order,
                          Time now) noexcept {
    release_abandoned(slot);
    if (slots_[slot].order.port != 0) {
        return EndCode::slot_taken;
    }
    if (guard_left(order.port, now) > Time{}) {
        return EndCode::port_guarded;
    }

    // Relaxed, here and below: the owner is only ever compared.
    slots_[slot].owner.store(owner, std::memory_order_relaxed);
    slots_[slot].guarded_port = 0;
    give_order(slots_[slot], order);
    return EndCode::none;
}

void SocketSlots::close(std::size_t slot, Time now) noexcept {
    const auto port = slots_[slot].order.port;
    slots_[slot].guarded_port = port;
    guard_ends_[port] = now + guard_time;
    release(slot);
}

void SocketSlots::release(std::size_t slot) noexcept {
    if (slots_[slot].order.port != 0) {
        slots_[slot].owner.store(nullptr, std::memory_order_relaxed);
        give_order(slots_[slot], {});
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
    if (std::exchange(slots_[slot].order.paused, paused) != paused) {
        slots_[slot].is_order_unsent = true;
    }
}

void SocketSlots::give_order(Slot& slot, SlotCommand order) noexcept {
    order.number = slot.order.number + 1;
    slot.order = order;
    slot.is_order_unsent = true;

    const bool opens = order.port != 0;
    const auto under_way = opens ? SlotState::opening : SlotState::closing;
    const auto done = opens ? SlotState::listening : SlotState::closed;
    slot.news = {order.number, mail_ != nullptr ? under_way : done};
}

SocketSlots::Time SocketSlots::guard_left(std::uint16_t port, Time now) const noexcept {
    return std::max(guard_ends_[port] - now, Time{});
}

void SocketSlots::show(std::size_t slot, Memory memory, Time now) noexcept {
    auto& shown = slots_[slot];
    shown.is_shown = true;

    const auto [connection, flags] =
        status_words(shown.news.state, guard_left(shown.guarded_port, now) > Time{});
    const auto index = static_cast<std::uint32_t>(slot);
    std::memcpy(&memory[areas::d.offset_of(first_connection_word + index)], &connection, 2);
    std::memcpy(&memory[areas::a.offset_of(areas::a.first + index)], &flags, 2);
}

void SocketSlots::before_scan(Memory memory, Time now) noexcept {
    for (std::size_t i = 0; i < slot_count; ++i) {
        auto& slot = slots_[i];
        if (!slot.is_shown) {
            continue;
        }

        if (mail_ != nullptr) {
            auto& news = (*mail_)[i].news;
            if (news.refresh() && news.front().order == slot.order.number) {
                slot.news = news.front();
            }
        }
        release_abandoned(i);
        show(i, memory, now);
    }
}

void SocketSlots::after_scan() noexcept {
    for (std::size_t i = 0; i < slot_count; ++i) {
        if (std::exchange(slots_[i].is_order_unsent, false) && mail_ != nullptr) {
            auto& orders = (*mail_)[i].orders;
            orders.back() = slots_[i].order;
            orders.publish();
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
