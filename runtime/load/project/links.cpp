#include "load/project/links.hpp"

#include "load/text/attributes.hpp"
#include "model/names.hpp"

#include <fmt/core.h>

namespace takt {
namespace {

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

bool share_device(const LinkSettings& a, const LinkSettings& b) {
    const auto* first = std::get_if<SerialSettings>(&a.medium);
    const auto* second = std::get_if<SerialSettings>(&b.medium);
    return first && second && !first->device.empty() && first->device == second->device;
}

void add_link(const xml::Element& element, const xml::Attributes& attributes, LinkSettings link,
              const FileContext& file) {
    xml::require_empty(element, file.diagnostics);
    if (link.name.empty()) {
        return;
    }

    const auto at = attributes.given("name")->value_at();
    for (const auto& other : file.project.links) {
        if (same_name(other.settings.name, link.name)) {
            file.diagnostics.error(at, fmt::format("the link '{}' is declared twice", link.name),
                                   "the first is at " + to_string(other.at));
            return;
        }
        if (share_device(other.settings, link)) {
            file.diagnostics.error(
                element.attribute("device")->value_at(),
                fmt::format("the link '{}' uses this device already", other.settings.name),
                "declare a line once; any number of blocks and units can share it");
        }
    }
    file.project.links.push_back({at, std::move(link)});
}

} // namespace

void add_serial_link(const xml::Element& element, const FileContext& file) {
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
    add_link(element, attributes, std::move(link), file);
}

void add_tcp_link(const xml::Element& element, const FileContext& file) {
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
    add_link(element, attributes, std::move(link), file);
}

} // namespace takt
