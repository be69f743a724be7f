#include "modbus/servers/station_pins.hpp"

#include "base/names.hpp"

namespace takt::field {

std::optional<modbus::Framing> StationPins::framing_named(std::string_view mode) noexcept {
    if (same_name(mode, "tcp")) {
        return modbus::Framing::tcp;
    }
    return same_name(mode, "rtu") ? std::optional{modbus::Framing::rtu} : std::nullopt;
}

StationSettings StationPins::read(const std::byte* pins) const noexcept {
    const auto framing = framing_named(mode.get(pins));
    StationSettings settings{.enabled = enable.get(pins),
                             .read_only = read_only.get(pins),
                             .port = port.get(pins),
                             .framing = framing.value_or(modbus::Framing::tcp),
                             .max_clients = max_clients.get(pins),
                             .idle_time = idle_time.get(pins),
                             .keep_alive = keep_alive.get(pins),
                             .allow = FixedText{allow.get(pins)}};
    settings.valid = framing && settings.port != 0 && settings.max_clients >= 1 &&
                     settings.max_clients <= most_clients;
    return settings;
}

StationSettings ModbusServerPins::read(const std::byte* pins) const noexcept {
    auto settings = StationPins::read(pins);
    settings.unit = static_cast<std::uint8_t>(unit.get(pins));

    const auto* named_map = io::maps::find(map.get(pins));
    settings.map = named_map != nullptr ? named_map : settings.map;
    settings.valid =
        settings.valid && named_map != nullptr && (link.get(pins) == 0 || is_unit(unit.get(pins)));
    return settings;
}

StationSettings ModbusGatewayPins::read(const std::byte* pins) const noexcept {
    auto settings = StationPins::read(pins);
    settings.valid = settings.valid && link.get(pins) != 0;
    return settings;
}

} // namespace takt::field
