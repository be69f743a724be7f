#include "wire/modbus_rig.hpp"

#include "modbus/driver.hpp"

#include <algorithm>

namespace takt::test {
namespace {

TestProject modbus_project(const std::string& elements, const std::string& task,
                           const std::string& profile) {
    return {.text = project_text(elements, task), .sources = {{"device.xml", profile}}};
}

} // namespace

Diagnostics diagnose_modbus(const std::string& elements, const std::string& task,
                            const std::string& profile) {
    return diagnose(modbus_project(elements, task, profile), {.drivers = {modbus::make_driver()}});
}

std::string block(std::string_view name, std::string_view type, std::string pins,
                  std::uint16_t port) {
    if (const auto at = pins.find("PORT"); at != std::string::npos) {
        pins.replace(at, 4, std::to_string(port));
    }
    return "<block name=\"" + std::string{name} + "\" type=\"" + std::string{type} + "\" " + pins +
           "/>";
}

ModbusRig::ModbusRig(const std::string& elements, const std::string& task,
                     const ModbusOptions& options)
    : Rig{modbus_project(elements, task, options.profile),
          {.drivers = {modbus::make_driver({options.option_port})},
           .io = {options.mode, options.listen}}},
      profile_{options.profile} {}

void ModbusRig::reload(const std::string& elements, const std::string& task) {
    Rig::reload(modbus_project(elements, task, profile_));
}

void ModbusRig::abandon_reload(const std::string& elements, const std::string& task) {
    Rig::abandon_reload(modbus_project(elements, task, profile_));
}

bool ModbusRig::await_successes(const std::string& master, int count) {
    const auto successes = [&] { return std::stoi(get(master + ".DoneCount")); };
    const auto goal = successes() + count;
    return scan_until([&] { return successes() >= goal; });
}

modbus::Status ModbusRig::status() const {
    return dynamic_cast<const modbus::Status&>(*driver_host().status().at("modbus"));
}

modbus::ServerStatus ModbusRig::server_status(std::string_view name) const {
    const auto servers = status().servers;
    const auto found = std::ranges::find(servers, name, &modbus::ServerStatus::name);
    return found != servers.end() ? *found : modbus::ServerStatus{};
}

std::uint64_t ModbusRig::link_counter(std::string_view name) const {
    const auto counters = status().links.at(0).counters;
    return std::ranges::find(counters, name, &modbus::NamedCount::name)->value;
}

} // namespace takt::test
