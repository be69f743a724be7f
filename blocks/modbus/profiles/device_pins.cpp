#include "modbus/profiles/device_pins.hpp"

#include "base/names.hpp"
#include "modbus/masters/table_access.hpp"
#include "modbus/profiles/window.hpp"

#include <cmath>
#include <unordered_set>

namespace takt::modbus {
namespace {

syntax::ExpressionPtr whole_number(unsigned number) {
    return syntax::make_expression({}, to_literal(std::int64_t{number}));
}

std::optional<syntax::Literal> literal_of(const Type& type, double number) {
    if (number == 0) {
        return std::nullopt;
    }
    if (type.kind == TypeKind::real) {
        return to_literal(number);
    }
    if (type.kind == TypeKind::boolean) {
        return to_literal(true);
    }
    return syntax::Literal{
        syntax::Integer{static_cast<std::uint64_t>(std::abs(number)), number < 0}};
}

bool is_wide_number(const Profile::Value& value) {
    return value.type->size > 2 && !value.type->is_text();
}

} // namespace

DevicePins::DevicePins(const Profile& profile) {
    if (std::ranges::any_of(profile.values, is_wide_number)) {
        order.emplace(*this, "Order", order_description, name_of(profile.order));
    }
    for (const auto& parameter : profile.parameters) {
        const auto most = " (a constant, at most " + std::to_string(parameter.max) + ")";
        parameters.emplace_back(*this, parameter.name, parameter.description + most,
                                static_cast<std::int32_t>(parameter.initial));
    }

    values.reserve(profile.values.size());
    for (const auto& value : profile.values) {
        values.push_back(add_pins_of(value));
    }
}

DevicePins::OfValue DevicePins::add_pins_of(const Profile::Value& value) {
    const auto& type = value.pin_type();
    OfValue pins;

    if (!value.name.empty()) {
        pins.output =
            add(value, declare_pin(Section::output, value.name, type.name, value.description),
                value.is_array);
    }
    if (pins.output != nullptr && value.is_optional) {
        auto valid = declare_pin(Section::output, value.valid_output(), types::boolean.name,
                                 "The device has given " + value.name + "; some lack the function");
        valid.at = value.at;
        pins.valid = &own_.emplace_back(*this, std::move(valid));
    }
    for (unsigned index = 0; value.write != Profile::Write::none && index < value.count; ++index) {
        pins.inputs.push_back(add(value,
                                  declare_pin(Section::input, value.input_of(index), type.name,
                                              value.description, literal_of(type, value.initial)),
                                  false));
    }
    if (value.has_safe_input() && !type.is_text()) {
        pins.safe = add(value,
                        declare_pin(Section::input, value.safe_input(), type.name,
                                    "What " + value.input + " is on STOP, FAULT and exit",
                                    literal_of(type, value.safe)),
                        value.is_array);
    }
    return pins;
}

const Pin* DevicePins::add(const Profile::Value& value, syntax::Variable declaration,
                           bool as_array) {
    declaration.at = value.at;
    if (value.type->is_text()) {
        declaration.type =
            syntax::make_type({}, syntax::NamedType{"STRING", whole_number(text_length(value))});
    }

    if (as_array) {
        const syntax::Range bounds{whole_number(1), whole_number(value.count)};
        declaration.type = syntax::make_type({}, syntax::ArrayType{{bounds}, declaration.type});
    }
    if (as_array && declaration.initial) {
        const syntax::ArrayValue all{{{value.count, declaration.initial}}};
        declaration.initial = syntax::make_expression({}, all);
    }
    return &own_.emplace_back(*this, std::move(declaration));
}

void declare_device(const Profile& profile, Project& project, Diagnostics& diagnostics) {
    auto block = DevicePins{profile}.declare(profile.type, profile.description);
    block.at = profile.at;

    // Drop the second of two pins with one name, so that it causes no further error.
    std::unordered_set<std::string> names{"EN", "ENO"};
    std::erase_if(block.variables, [&](const syntax::Variable& pin) {
        const bool taken = !names.insert(fold(pin.name)).second;
        if (taken) {
            diagnostics.error(pin.at.source != nullptr ? pin.at : profile.at,
                              profile.type + " already has a pin '" + pin.name + "'",
                              "choose another name");
        }
        return taken;
    });
    project.pous.push_back(std::move(block));
}

} // namespace takt::modbus
