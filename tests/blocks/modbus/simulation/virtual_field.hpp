// One link with its devices, in virtual time. It stands in for the I/O thread, so the whole master
// runs on the test's own thread: its blocks, its dispatcher and its link.
#pragma once

#include "modbus/transport/platform.hpp"
#include "virtual_device.hpp"

#include <functional>
#include <map>

namespace takt::test {

struct LinkFault {
    enum class Kind {
        down,               ///< The adapter is unplugged, or connections are refused.
        slow_to_connect,    ///< Connecting takes until the fault ends.
        closes_after_reply, ///< And refuses connections for `delay`.
        closes_when_idle,   ///< For `delay`.

        /// The connection that is open at `from` is never answered again. What it has received is
        /// carried out `delay` after it is closed, if that is not 0.
        hangs,
    };

    Kind kind{};
    modbus::Time from;
    modbus::Time until = modbus::never;
    modbus::Duration delay{};
};

class VirtualField final : public modbus::Platform {
public:
    explicit VirtualField(modbus::Framing framing) : framing_{framing} {}

    modbus::Time now() const override { return now_; }
    std::unique_ptr<Timer> make_timer() override;
    std::unique_ptr<Port> make_port(const modbus::Medium& medium, io::PortEvents events) override;
    void call(const std::function<void()>& job) override { job(); }
    void sleep_for(modbus::Duration duration) override;

    VirtualDevice& unit(std::uint8_t number) {
        return units_.try_emplace(number, number).first->second;
    }

    std::vector<LinkFault> faults;
    std::function<void(const modbus::Frame&)> on_send = [](const modbus::Frame&) {};
    unsigned connections = 0;

private:
    class VirtualTimer;
    class VirtualPort;

    void schedule(modbus::Time time, std::function<void()> job);
    const LinkFault* active(LinkFault::Kind kind) const;

    modbus::Framing framing_;
    modbus::Time now_{1h};
    std::multimap<modbus::Time, std::function<void()>> events_;
    std::map<std::uint8_t, VirtualDevice> units_;
};

} // namespace takt::test
