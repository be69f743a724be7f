// A device for the master's simulation, with faults that come and go. It shares no code with takt's
// own server.
#pragma once

#include "modbus/protocol/master/line_rules.hpp"

#include <map>
#include <vector>

namespace takt::test {

using namespace std::chrono_literals;

struct DeviceFault {
    enum class Kind {
        // These concern one address.
        silence,
        silence_for_zero, ///< A write of 0 is ignored.
        exception,
        garbled_reply, ///< The request is carried out.
        no_reply,      ///< Likewise.
        acknowledge,   ///< Exception 05, and the reply after `delay`.
        closes_connection,

        // These concern the whole unit.
        late_replies,
        doubled_replies, ///< The second comes after `delay`.
        offline,
        restart, ///< It is offline, and forgets its settings.
        restarts_after_setting,
    };

    Kind kind{};
    std::uint16_t address = 0;
    modbus::Time from;
    modbus::Time until = modbus::never;
    modbus::Duration delay{};
    std::uint8_t code = 0; ///< Of an exception.

    bool concerns_unit() const { return kind >= Kind::late_replies; }
};

/// A read gives its unit and address in the first register, as `mark` has them, and the time in
/// the second. Writes go to `registers`, and a coil is a register too.
class VirtualDevice {
public:
    static constexpr std::uint16_t setting_address = 30;
    static constexpr modbus::Duration time_unit = 20ms;

    struct Reply {
        modbus::Time at;
        modbus::Pdu pdu; ///< If it is empty, the connection is closed.
    };

    struct Write {
        modbus::Time at;
        std::uint16_t address = 0;
        std::uint16_t value = 0;
    };

    explicit VirtualDevice(std::uint8_t unit) : unit_{unit} {}

    static std::uint16_t mark(unsigned unit, unsigned address) {
        return static_cast<std::uint16_t>(unit * 1000 + address);
    }

    static std::uint16_t stamp(modbus::Time time) {
        return static_cast<std::uint16_t>(time.time_since_epoch() / time_unit);
    }

    std::vector<Reply> answer(const modbus::Pdu& request, modbus::Time now);

    std::uint16_t value_at(std::uint16_t address, modbus::Time now);

    std::vector<DeviceFault> faults;
    std::map<std::uint16_t, unsigned> requests; ///< By address, whether answered or not.
    std::vector<Write> writes;                  ///< Those that were carried out.

    /// Its first doubled reply was followed by silence or by the same request, so no master could
    /// tell it from an answer.
    bool has_misled_master = false;

private:
    std::vector<Reply> replies_to(const modbus::Pdu& request, modbus::Time now);
    const DeviceFault* active(DeviceFault::Kind kind, std::uint16_t address,
                              modbus::Time now) const;
    modbus::Pdu carry_out(const modbus::Pdu& request, modbus::Time now);

    std::uint8_t unit_;
    unsigned doubled_replies_ = 0;
    modbus::Pdu last_request_;
    bool has_just_doubled_ = false;
    std::map<std::uint16_t, Write> registers_;
};

} // namespace takt::test
