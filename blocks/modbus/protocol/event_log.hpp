// A server's last 64 communication events, as function 0C reports them. One thread at a time.
#pragma once

#include "modbus/protocol/pdu.hpp"

namespace takt::modbus {

namespace event {
inline constexpr std::uint8_t restart = 0x00;
inline constexpr std::uint8_t entered_listen_only = 0x04;

inline constexpr std::uint8_t received = 0x80;
inline constexpr std::uint8_t bad_frame = 0x02;
inline constexpr std::uint8_t overrun = 0x10;
inline constexpr std::uint8_t broadcast = 0x40;

inline constexpr std::uint8_t sent = 0x40;
inline constexpr std::uint8_t read_exception = 0x01;  ///< Exceptions 1 to 3.
inline constexpr std::uint8_t abort_exception = 0x02; ///< 4.
inline constexpr std::uint8_t busy_exception = 0x04;  ///< 5 and 6.
inline constexpr std::uint8_t nak_exception = 0x08;   ///< 7.

/// With `received` or `sent`.
inline constexpr std::uint8_t listen_only = 0x20;
} // namespace event

class EventLog {
public:
    static constexpr std::size_t capacity = 64;

    void add(unsigned event) { events_[added_++ % capacity] = static_cast<std::uint8_t>(event); }
    void clear() { added_ = 0; }
    std::size_t size() const { return std::min(added_, capacity); }

    /// Newest first.
    void write_to(Pdu& pdu) const {
        for (std::size_t age = 1; age <= size(); ++age) {
            pdu.put_byte(events_[(added_ - age) % capacity]);
        }
    }

private:
    std::array<std::uint8_t, capacity> events_{};
    std::size_t added_ = 0;
};

} // namespace takt::modbus
