#include "virtual_plc.hpp"

#include "modbus/driver.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::test {
namespace {

constexpr auto drive_profile = R"(<device type="Drive" functions="3 4 6 16">
    <holding address="10" output="Speed"/> <holding address="20" output="Run"/>
    <holding address="30" setting="Limit"/>
    <input name="Power" address="300" count="2"/> <input name="Battery" address="900" count="2"/>
</device>)";

/// The Modbus driver, which lets the test reach its instance.
class ExposedDriver final : public io::Driver {
public:
    ExposedDriver(std::shared_ptr<modbus::Platform> platform, io::DriverInstance*& instance)
        : driver_{modbus::make_driver({.platform = std::move(platform)})}, instance_{&instance} {}

    std::string_view name() const override { return driver_->name(); }

    std::unique_ptr<io::DriverInstance> instantiate(const io::Context& context) const override {
        auto instance = driver_->instantiate(context);
        *instance_ = instance.get();
        return instance;
    }

private:
    std::shared_ptr<const io::Driver> driver_;
    io::DriverInstance** instance_;
};

} // namespace

std::shared_ptr<const Executable> build_virtual(const VirtualLink& link, const std::string& task,
                                                const std::string& elements) {
    const auto* serial_mode = link.framing == modbus::Framing::rtu ? "rtu" : "ascii";
    const auto* mode = link.framing == modbus::Framing::tcp ? "tcp" : serial_mode;
    const auto* medium =
        link.is_socket ? "tcp host='127.0.0.1'" : "serial device='/none' baud='115200'";
    const auto text = fmt::format(R"(<project name='virtual'> {}
        <{} name='L' mode='{}' {}/> <source file='drive.xml'/>
        <var name='Trip' type='INT'/> <var name='Trap' type='ARRAY[0..0] OF INT'/>
        <task name='Main' interval='40ms'>{} <st>Trap[Trip] := 0;</st></task></project>)",
                                  elements, medium, mode, link.attributes, task);
    return build_or_throw({.text = text, .sources = {{"drive.xml", drive_profile}}},
                          {.drivers = {modbus::make_driver()}});
}

VirtualPlc::VirtualPlc(const VirtualLink& link, const std::string& task)
    : VirtualPlc{link, build_virtual(link, task)} {}

VirtualPlc::VirtualPlc(const VirtualLink& link, std::shared_ptr<const Executable> executable)
    : field{std::make_shared<VirtualField>(link.framing)},
      rig{std::move(executable),
          {.drivers = {std::make_shared<ExposedDriver>(field, modbus_)}, .io = {io::Mode::live}}} {}

void VirtualPlc::run_for(modbus::Duration duration) {
    for (const auto end = now() + duration; now() < end;) {
        field->sleep_for(std::min<modbus::Duration>(scan_period, end - now()));
        if (is_scanning()) {
            rig.scan_at(now().time_since_epoch());
        }
    }
}

void VirtualPlc::set_stalled(bool stalled) {
    is_stalled_ = stalled;
    modbus_->set_scan_stalled(stalled);
}

std::uint16_t VirtualPlc::value_at(std::uint8_t unit, std::uint16_t address) const {
    return field->unit(unit).value_at(address, now());
}

std::size_t VirtualPlc::writes_to(std::uint8_t unit, std::uint16_t address) const {
    return static_cast<std::size_t>(
        std::ranges::count(field->unit(unit).writes, address, &VirtualDevice::Write::address));
}

std::vector<std::string> VirtualPlc::alarms() const {
    return modbus_->status()->alarms();
}

void VirtualPlc::add_fault(std::uint8_t unit, DeviceFault fault, modbus::Duration lasting) const {
    fault.from = now();
    fault.until = now() + lasting;
    field->unit(unit).faults.push_back(fault);
}

void VirtualPlc::add_fault(LinkFault fault, modbus::Duration lasting) const {
    fault.from = now();
    fault.until = now() + lasting;
    field->faults.push_back(fault);
}

} // namespace takt::test
