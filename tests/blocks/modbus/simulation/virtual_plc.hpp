// A Rig whose masters run on a VirtualField, and which scans as virtual time passes.
#pragma once

#include "rig/rig.hpp"
#include "virtual_field.hpp"

namespace takt::test {

struct VirtualLink {
    bool is_socket = false;
    modbus::Framing framing = modbus::Framing::rtu;
    std::string attributes = "timeout='200ms'";
};

inline const VirtualLink tcp_link{true, modbus::Framing::tcp};

/// A project with the link `L`, a task that holds `task`, and this profile:
///
///     Drive: outputs Speed at 10 and Run at 20, the setting Limit at 30,
///            and the inputs Power at 300 and Battery at 900, of two registers each
///
/// Setting `Trip` makes the next scan fault.
std::shared_ptr<const Executable> build_virtual(const VirtualLink& link, const std::string& task,
                                                const std::string& elements = {});

class VirtualPlc {
public:
    static constexpr modbus::Duration scan_period = 40ms;

    VirtualPlc(const VirtualLink& link, const std::string& task);
    VirtualPlc(const VirtualLink& link, std::shared_ptr<const Executable> executable);

    /// Scans meanwhile, unless the PLC is stopped, faulted or stalled.
    void run_for(modbus::Duration duration);

    void start() { rig.executor().start(); }
    void set_stalled(bool stalled);
    bool is_scanning() { return !is_stalled_ && rig.executor().state() == RunState::run; }

    modbus::Time now() const { return field->now(); }
    std::uint16_t value_at(std::uint8_t unit, std::uint16_t address) const;
    std::size_t writes_to(std::uint8_t unit, std::uint16_t address) const;
    std::vector<std::string> alarms() const;

    /// From now on, or for this long.
    void add_fault(std::uint8_t unit, DeviceFault fault, modbus::Duration lasting = 1000h) const;
    void add_fault(LinkFault fault, modbus::Duration lasting = 1000h) const;

    std::shared_ptr<VirtualField> field;

private:
    io::DriverInstance* modbus_ = nullptr;
    bool is_stalled_ = false;

public:
    Rig rig;
};

} // namespace takt::test
