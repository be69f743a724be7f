#include "modbus/transport/link_elements.hpp"

#include "base/names.hpp"
#include "load/attributes.hpp"
#include "modbus/transport/link_settings.hpp"

#include <fmt/core.h>

namespace takt::modbus {
namespace {

/// The name of the link that uses each serial device.
using DeviceUsers = std::map<std::string, std::string>;

unsigned read_count(const xml::Attributes& attributes, std::string_view name, unsigned fallback,
                    unsigned lowest, unsigned highest) {
    return static_cast<unsigned>(attributes.integer(name, fallback, lowest, highest));
}

LinkSettings read_common_settings(const xml::Attributes& attributes) {
    constexpr std::chrono::minutes longest{10};

    LinkSettings link{attributes.name("name")};
    link.timeout =
        attributes.duration("timeout", link.timeout, std::chrono::milliseconds{1}, longest);
    link.retries = read_count(attributes, "retries", link.retries, 0, 100);
    link.guard = attributes.duration("guard", link.guard, {}, longest);
    link.turnaround = attributes.duration("turnaround", link.turnaround, {}, longest);
    return link;
}

void add_link(const xml::Element& element, const xml::Attributes& attributes,
              const LinkSettings& link, const FileContext& file, DeviceUsers& devices) {
    xml::require_empty(element, file.diagnostics);
    if (link.name.empty()) {
        return;
    }

    const auto at = attributes.given("name")->value_at();
    const auto* serial = std::get_if<SerialSettings>(&link.medium);
    if (!file.add_link({at, link.name, link}) || serial == nullptr || serial->device.empty()) {
        return;
    }

    if (const auto [first, is_new] = devices.emplace(serial->device, link.name); !is_new) {
        file.diagnostics.error(element.attribute("device")->value_at(),
                               fmt::format("the link '{}' uses this device already", first->second),
                               "declare a line once; any number of blocks and units can share it");
    }
}

void add_serial_link(const xml::Element& element, const FileContext& file, DeviceUsers& devices) {
    const xml::Attributes attributes{element,
                                     file.diagnostics,
                                     {"name", "device", "baud", "parity", "dataBits", "stopBits",
                                      "mode", "timeout", "retries", "echo", "rs485", "guard",
                                      "turnaround"},
                                     {"name", "device"}};

    auto link = read_common_settings(attributes);
    link.mode = attributes.choice("mode", {"rtu", "ascii"}) == 1 ? LinkMode::ascii : LinkMode::rtu;

    SerialSettings serial{element.value("device")};
    serial.baud = read_count(attributes, "baud", serial.baud, 50, 4'000'000);
    serial.data_bits = read_count(attributes, "dataBits", serial.data_bits, 7, 8);
    serial.stop_bits = read_count(attributes, "stopBits", serial.stop_bits, 1, 2);
    serial.echo = attributes.boolean("echo");
    serial.rs485 = attributes.boolean("rs485");
    if (const auto parity = attributes.choice("parity", {"none", "even", "odd"})) {
        serial.parity = static_cast<Parity>(*parity);
    }

    const bool says_rtu = !element.attribute("mode") || same_name(element.value("mode"), "rtu");
    if (says_rtu && serial.data_bits != 8) {
        file.diagnostics.error(element.attribute("dataBits")->value_at(), "RTU needs 8 data bits",
                               "7 data bits go with mode=\"ascii\"");
    }

    link.medium = std::move(serial);
    add_link(element, attributes, link, file, devices);
}

void add_tcp_link(const xml::Element& element, const FileContext& file, DeviceUsers& devices) {
    const xml::Attributes attributes{
        element,
        file.diagnostics,
        {"name", "host", "port", "mode", "timeout", "retries", "guard", "turnaround"},
        {"name", "host"}};

    auto link = read_common_settings(attributes);
    link.mode = attributes.choice("mode", {"tcp", "rtu"}) == 1 ? LinkMode::rtu : LinkMode::tcp;

    TcpSettings tcp{element.value("host")};
    tcp.port = static_cast<std::uint16_t>(read_count(attributes, "port", tcp.port, 1, 65535));
    if (std::ranges::count(tcp.host, ':') == 1) {
        file.diagnostics.error(element.attribute("host")->value_at(),
                               "'host' must be a name or an address alone",
                               "give the port as port=\"...\"");
    }

    link.medium = std::move(tcp);
    add_link(element, attributes, link, file, devices);
}

} // namespace

void declare_link_elements(FormatExtensions& extensions) {
    const auto devices = std::make_shared<DeviceUsers>();
    const auto declare = [&](const char* name, auto* add) {
        extensions.elements.push_back(
            {name, [=](const auto& element, const auto& file) { add(element, file, *devices); }});
    };
    declare("serial", add_serial_link);
    declare("tcp", add_tcp_link);
}

} // namespace takt::modbus
