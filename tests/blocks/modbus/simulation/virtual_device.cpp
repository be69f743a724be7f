#include "virtual_device.hpp"

#include <algorithm>

namespace takt::test {
namespace {

using FaultKind = DeviceFault::Kind;

constexpr modbus::Duration response_time = 4ms;

std::uint16_t word_in(const modbus::Pdu& pdu, std::size_t offset) {
    return static_cast<std::uint16_t>(pdu[offset] << 8 | pdu[offset + 1]);
}

bool is_read(const modbus::Pdu& request) {
    return request[0] == 3 || request[0] == 4;
}

std::uint16_t written_value(const modbus::Pdu& request) {
    return word_in(request, request[0] == 16 ? 6 : 3);
}

modbus::Pdu refusal_of(const modbus::Pdu& request, std::uint8_t code) {
    return modbus::Pdu{}.put_byte(request[0] | 0x80U).put_byte(code);
}

} // namespace

const DeviceFault* VirtualDevice::active(FaultKind kind, std::uint16_t address,
                                         modbus::Time now) const {
    const auto found = std::ranges::find_if(faults, [&](const DeviceFault& fault) {
        return fault.kind == kind && fault.from <= now && now < fault.until &&
               (fault.concerns_unit() || fault.address == address);
    });
    return found != faults.end() ? &*found : nullptr;
}

std::vector<VirtualDevice::Reply> VirtualDevice::answer(const modbus::Pdu& request,
                                                        modbus::Time now) {
    auto replies = replies_to(request, now);
    const bool is_prompt =
        !replies.empty() && !replies[0].pdu.empty() && replies[0].at <= now + response_time;
    has_misled_master = has_misled_master || (has_just_doubled_ && doubled_replies_ == 1 &&
                                              (!is_prompt || request == last_request_));

    has_just_doubled_ = replies.size() == 2 && replies[0].pdu == replies[1].pdu;
    last_request_ = request;
    doubled_replies_ += has_just_doubled_ ? 1 : 0;
    return replies;
}

std::vector<VirtualDevice::Reply> VirtualDevice::replies_to(const modbus::Pdu& request,
                                                            modbus::Time now) {
    const auto address = word_in(request, 1);
    const auto fault = [&](FaultKind kind) { return active(kind, address, now); };
    ++requests[address];

    const bool is_zero = !is_read(request) && written_value(request) == 0;
    if (fault(FaultKind::offline) || fault(FaultKind::restart) || fault(FaultKind::silence) ||
        (is_zero && fault(FaultKind::silence_for_zero))) {
        return {};
    }

    const auto* late = fault(FaultKind::late_replies);
    const auto at = now + response_time + (late ? late->delay : 0ms);
    if (fault(FaultKind::closes_connection)) {
        return {{at}};
    }
    if (const auto* exception = fault(FaultKind::exception)) {
        return {{at, refusal_of(request, exception->code)}};
    }

    auto reply = carry_out(request, now);
    if (address == setting_address && fault(FaultKind::restarts_after_setting)) {
        faults.push_back({FaultKind::offline, 0, at, at + 4s});
    }
    if (fault(FaultKind::no_reply)) {
        return {};
    }
    if (fault(FaultKind::garbled_reply)) {
        return {{at, modbus::Pdu{}.put_byte(request[0]).put_byte(0)}};
    }
    if (const auto* slow = fault(FaultKind::acknowledge); slow && !late) {
        return {{at, refusal_of(request, 5)}, {at + slow->delay, reply}};
    }
    if (const auto* doubled = fault(FaultKind::doubled_replies); doubled && !late) {
        return {{at, reply}, {at + doubled->delay, reply}};
    }
    return {{at, reply}};
}

modbus::Pdu VirtualDevice::carry_out(const modbus::Pdu& request, modbus::Time now) {
    const auto address = word_in(request, 1);
    if (is_read(request)) {
        return modbus::Pdu{}
            .put_byte(request[0])
            .put_byte(4)
            .put_word(mark(unit_, address))
            .put_word(stamp(now));
    }

    registers_[address] = writes.emplace_back(Write{now, address, written_value(request)});
    return modbus::Pdu{request.bytes().first(5)};
}

std::uint16_t VirtualDevice::value_at(std::uint16_t address, modbus::Time now) {
    const auto& last = registers_[address];
    const bool is_forgotten =
        address == setting_address && std::ranges::any_of(faults, [&](const DeviceFault& fault) {
            return fault.kind == FaultKind::restart && last.at < fault.from && fault.from <= now;
        });
    return is_forgotten ? 0 : last.value;
}

} // namespace takt::test
