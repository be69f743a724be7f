#include "modbus/profiles/read_profile.hpp"

#include "modbus/profiles/fields.hpp"
#include "modbus/profiles/read_value.hpp"

#include <fmt/format.h>

namespace takt::modbus {
namespace {

/// Far more than any device has, and few enough to keep a block's pins and polls quick.
constexpr std::size_t max_profile_elements = 20'000;

std::vector<std::uint8_t> read_device_functions(profile::Fields& fields) {
    if (!fields.has("functions")) {
        return {1, 2, 3, 4, 5, 6, 15, 16};
    }

    auto text = fields.text("functions");
    std::ranges::replace(text, ',', ' ');

    std::vector<std::uint8_t> functions;
    for (const auto& word : profile::split_words(text)) {
        const auto number = profile::parse_number(word).value_or(0);
        if (number >= 1 && number <= 127) {
            functions.push_back(static_cast<std::uint8_t>(number));
        } else {
            fields.error("functions", fmt::format("'{}' is not a function code", word),
                         "list them in decimal, as in \"3 4 6 16\"");
        }
    }
    return functions;
}

void read_device(const xml::Element& root, Profile& device, Diagnostics& diagnostics) {
    profile::Fields fields{root, diagnostics};
    fields.require("type", "FlowMeter");

    device.at = root.at;
    device.type = fields.identifier("type");
    device.description = fields.text("description");
    device.functions = read_device_functions(fields);
    device.units = fields.range("units", 255).value_or(device.units);
    device.max_registers = fields.whole("maxRegisters", 1, 125).value_or(device.max_registers);
    device.max_bits = fields.whole("maxBits", 1, 2000).value_or(device.max_bits);
    device.max_request = fields.whole("maxRequest", 8, 256).value_or(device.max_request);
    device.reads_inputs = fields.choice("readsInputs", {"false", "true"}) == 1U;
    device.line.baud = fields.whole("baud", 50, 4'000'000).value_or(device.line.baud);

    if (const auto parity = fields.choice("parity", {"none", "even", "odd"})) {
        device.line.parity = static_cast<Parity>(*parity);
    }
    if (const auto order =
            fields.choice("order", {word_order_names.begin(), word_order_names.end()})) {
        device.order = static_cast<WordOrder>(*order);
    }
    fields.refuse_others();
}

Profile::Parameter read_device_parameter(const xml::Element& element, Diagnostics& diagnostics) {
    profile::Fields fields{element, diagnostics};
    fields.require("name", "Channels");
    fields.require("max", "16");

    Profile::Parameter parameter{.at = element.at, .name = fields.identifier("name")};
    parameter.description = fields.text("description");
    parameter.max = fields.whole("max", 1, 2000).value_or(1);
    parameter.initial = fields.whole("initial", 0, parameter.max).value_or(0);
    parameter.simulated = fields.whole("simulate", 0, parameter.max).value_or(parameter.max);
    fields.refuse_others();
    return parameter;
}

void read_device_child(const xml::Element& child, const xml::Element& root, Profile& device,
                       Diagnostics& diagnostics) {
    // In the order of Profile::Table.
    const std::vector<std::string> names{"coil",  "discrete",  "input", "holding",
                                         "reply", "parameter", "note"};

    if (child.is("note")) {
        const auto words = profile::split_words(child.text().text());
        device.notes.push_back(fmt::format("{}", fmt::join(words, " ")));
        return;
    }
    if (child.is("parameter")) {
        device.parameters.push_back(read_device_parameter(child, diagnostics));
        return;
    }

    const auto table =
        std::ranges::find_if(names, [&](const auto& name) { return child.is(name); });
    if (table != names.end()) {
        const auto index = static_cast<Profile::Table>(table - names.begin());
        profile::read_value(child, index, device, diagnostics);
        return;
    }

    xml::refuse_element(child, root, names, diagnostics);
}

} // namespace

std::optional<Profile> load_profile(const Source& source, Diagnostics& diagnostics) {
    const auto errors = diagnostics.error_count();
    const auto root = xml::parse(source, diagnostics);
    if (!root) {
        return std::nullopt;
    }
    if (!root->is("device")) {
        diagnostics.error(root->at, "this is not a device profile",
                          "a profile starts with <device>");
        return std::nullopt;
    }

    Profile device;
    read_device(*root, device, diagnostics);

    std::size_t elements = 0;
    for (const auto& child : root->children) {
        const auto before = device.values.size();
        read_device_child(child, *root, device, diagnostics);

        for (auto i = before; i < device.values.size(); ++i) {
            elements += device.values[i].count;
        }
        if (elements > max_profile_elements) {
            diagnostics.error(child.at, fmt::format("a profile may describe at most {} values",
                                                    max_profile_elements));
            break;
        }
    }

    if (diagnostics.error_count() == errors && device.values.empty()) {
        diagnostics.error(root->at, "this profile describes no value",
                          R"(add one such as <input name="Level" address="0" type="INT"/>)");
    }
    return diagnostics.error_count() == errors ? std::optional{std::move(device)} : std::nullopt;
}

} // namespace takt::modbus
