#include "analysis/check/places.hpp"

#include "analysis/check/expressions.hpp"
#include "analysis/check/inference.hpp"
#include "analysis/check/units.hpp"
#include "analysis/check/variables.hpp"
#include "base/names.hpp"
#include "base/overloaded.hpp"

#include <fmt/core.h>

#include <utility>

namespace takt::check {
namespace {

using AliasKind = ir::Alias::Kind;

constexpr std::string_view status_is_read_only =
    "the A area is socket status, which only takt sets";

const Type& default_type(const Address& address) {
    switch (address.bits) {
    case 1:
        return types::boolean;
    case 8:
        return types::byte;
    case 16:
        return address.is_located() ? types::word : types::uint;
    case 32:
        return types::dword;
    default:
        return types::lword;
    }
}

Location address_location(Scope& scope, Position at, const Address& address, const Type* pin_type) {
    const bool adapts = pin_type && pin_type->kind != TypeKind::data && address.bits > 1 &&
                        (!address.is_located() || pin_type->bits() == address.bits);
    const Type& type = adapts ? *pin_type : default_type(address);

    auto& catalog = scope.catalog;
    auto& known = catalog.bare_addresses[{address.text, &type}];
    if (!known) {
        auto& field = catalog.program.fields.emplace_back(address.text, &type, at, Section::global);
        if (!locate(scope, at, field, address)) {
            return {};
        }
        known = &field;
    }
    return {.at = at,
            .place = place_of(*known),
            .name = address.text,
            .field = known,
            .read_only = address.area == &areas::a ? status_is_read_only : "",
            .is_bare_address = true};
}

Location name_location(Scope& scope, Position at, const std::string& name, const Type* pin_type) {
    if (Variable* variable = find_variable(scope, at, name)) {
        if (variable->is_inferred()) {
            infer_ahead(scope, *variable, at);
        }
        return location_of(at, *variable);
    }
    if (const auto address = parse_address(name)) {
        return address_location(scope, at, *address, pin_type);
    }
    report_unknown_name(scope, at, name);
    return {};
}

/// `List.Name`, where List is a list of globals and no variable.
std::optional<Location> listed_global(Scope& scope, Position at, const syntax::Member& member) {
    const auto* list = std::get_if<syntax::Name>(&member.base->node);
    if (!list || !scope.catalog.global_lists.contains(fold(list->text)) ||
        find_variable(scope, at, list->text)) {
        return std::nullopt;
    }

    Variable* global = find_global(scope, at, member.name, list->text);
    if (!global) {
        scope.diagnostics.error(at, fmt::format("{} has no global '{}'", list->text, member.name));
        return Location{};
    }
    resolve_variable(scope.catalog, *global, at);
    return location_of(at, *global);
}

/// Code that an editor has generated reads an in-out back after the call: `x := Instance.Pin`.
std::optional<Location> wired_argument(Scope& scope, const Location& instance, const Field& pin) {
    const auto& arguments = scope.catalog.in_out_arguments;
    const auto found =
        arguments.find({scope.unit, instance.place.root, instance.place.offset + pin.offset});
    if (pin.storage != Field::Storage::reference || !instance.place.subscripts.empty() ||
        found == arguments.end() || !found->second) {
        return std::nullopt;
    }
    return Location{instance.at, *found->second, instance.name + "." + pin.name, &pin};
}

Location member_location(Scope& scope, Position at, const syntax::Member& member) {
    if (auto global = listed_global(scope, at, member)) {
        return *global;
    }

    auto base = check_location(scope, *member.base);
    const Field* field = base ? find_member(scope, at, *base.place.type, member.name) : nullptr;
    if (!field) {
        return {};
    }
    if (base.place.type->kind != TypeKind::block) {
        return member_of(std::move(base), *field);
    }

    const Unit& unit = *scope.catalog.unit_of.at(base.place.type);
    if (field->section == Section::external) {
        return location_of(base.at, *unit.find(member.name));
    }
    if (auto argument = wired_argument(scope, base, *field)) {
        return *argument;
    }
    if (field->storage == Field::Storage::reference || field->type->kind == TypeKind::data ||
        field->storage == Field::Storage::stack) {
        scope.diagnostics.error(at, fmt::format("'{}' exists only during a call", field->name),
                                "use the variable that is wired to it");
        return {};
    }

    auto location = member_of(std::move(base), *field);
    const bool is_open = field->section == Section::input || field->section == Section::in_out ||
                         unit.pou->kind == PouKind::program;
    if (!is_open && location.read_only.empty()) {
        location.read_only = "from outside a block, only its inputs can be set";
    }
    return location;
}

Location bit_location(Scope& scope, Position at, const syntax::Bit& bit) {
    auto location = check_location(scope, *bit.base);
    if (!location) {
        return {};
    }

    const Type& type = *location.place.type;
    if (!type.is_integer() || bit.number >= type.bits()) {
        scope.diagnostics.error(
            at, fmt::format("'{}' has no bit {}", location.name, bit.number),
            type.is_integer() ? fmt::format("{} has bits 0 to {}", type.name, type.bits() - 1)
                              : fmt::format("it is {}, and only integers have bits", type.name));
        return {};
    }

    location.name += fmt::format(".{}", bit.number);
    location.variable = nullptr;
    location.place.offset += bit.number / 8;
    location.place.bit = static_cast<std::uint8_t>(bit.number % 8);
    location.place.type = &types::boolean;
    return location;
}

bool add_subscript(Scope& scope, ir::Place& place, const syntax::Expression& expression,
                   Bounds bounds, std::uint32_t stride) {
    const auto index = check_expression(scope, expression);
    if (!index) {
        return false;
    }
    if (!index.type->is_integer() && index.type->kind != TypeKind::enumeration) {
        scope.diagnostics.error(index.at,
                                fmt::format("an index is an integer, not {}", index.type->name));
        return false;
    }

    const auto constant = ir::integer_value(*index.code);
    if (!constant) {
        place.subscripts.push_back(
            {index.at, ir::convert(index.code, types::lint), bounds, stride});
        return true;
    }
    if (*constant < bounds.low || *constant > bounds.high) {
        scope.diagnostics.error(index.at, fmt::format("index {} is outside {}..{}", *constant,
                                                      bounds.low, bounds.high));
        return false;
    }
    place.offset += static_cast<std::uint32_t>(*constant - bounds.low) * stride;
    return true;
}

Location element_location(Scope& scope, Position at, const syntax::Index& index) {
    auto location = check_location(scope, *index.base);
    if (!location) {
        return {};
    }

    const Type& type = *location.place.type;
    if (type.kind != TypeKind::array) {
        scope.diagnostics.error(at,
                                fmt::format("'{}' is {}, not an array", location.name, type.name),
                                type.is_text() ? "MID gives part of a string" : "");
        return {};
    }
    if (index.subscripts.size() != type.dimensions.size()) {
        scope.diagnostics.error(at,
                                fmt::format("'{}' has the wrong number of indexes", location.name),
                                fmt::format("{} takes {}", type.name, type.dimensions.size()));
        return {};
    }

    bool valid = true;
    std::uint32_t stride = type.size;
    for (std::size_t i = 0; i < type.dimensions.size(); ++i) {
        stride /= static_cast<std::uint32_t>(type.dimensions[i].count());
        valid &=
            add_subscript(scope, location.place, *index.subscripts[i], type.dimensions[i], stride);
    }
    location.name += "[]";
    location.variable = nullptr;
    location.place.type = valid ? type.element : nullptr;
    return location;
}

std::string_view reason_not_to_write(const Field& field) {
    if (field.storage == Field::Storage::absolute && areas::a.holds(field.offset)) {
        return status_is_read_only;
    }
    return field.constant && field.section != Section::input ? "it is declared CONSTANT" : "";
}

} // namespace

Location check_location(Scope& scope, const syntax::Expression& expression, const Type* pin_type) {
    const auto at = expression.at;
    return std::visit(
        Overloaded{
            [&](const syntax::Name& node) { return name_location(scope, at, node.text, pin_type); },
            [&](const syntax::Member& node) { return member_location(scope, at, node); },
            [&](const syntax::Bit& node) { return bit_location(scope, at, node); },
            [&](const syntax::Index& node) { return element_location(scope, at, node); },
            [](const syntax::Invalid&) { return Location{}; },
            [&](const auto& /*value*/) {
                scope.diagnostics.error(at, "a variable is needed here, not a value",
                                        "name a variable, or an address such as D100");
                return Location{};
            },
        },
        expression.node);
}

Variable* find_variable(Scope& scope, Position at, std::string_view name) {
    Variable* variable = scope.unit ? scope.unit->find(name) : nullptr;
    if (!variable && !scope.in_library()) {
        variable = find_global(scope, at, name);
    }
    if (variable) {
        resolve_variable(scope.catalog, *variable, at);
    }
    return variable;
}

ir::Place place_of(const Field& field) {
    auto kind = field.type->is_scalar() ? AliasKind::variable : AliasKind::data;
    if (!field.address.empty()) {
        kind = AliasKind::area;
    } else if (field.storage == Field::Storage::reference) {
        kind = AliasKind::any_data;
    }
    return {.root = &field, .type = field.type, .bit = field.bit, .alias = {kind, &field}};
}

Location location_of(Position at, Variable& variable) {
    Variable& actual = variable.refers_to ? *variable.refers_to : variable;
    const Field& field = *actual.field;
    if (!field.type) {
        return {};
    }

    const bool is_constant_here = variable.refers_to && variable.declared->constant;
    return {.at = at,
            .place = place_of(field),
            .name = field.name,
            .field = &field,
            .variable = &actual,
            .read_only = is_constant_here ? "it is declared CONSTANT" : reason_not_to_write(field)};
}

Location member_of(Location base, const Field& member) {
    auto& place = base.place;
    if (member.storage == Field::Storage::absolute) {
        place = place_of(member);
    } else {
        if (place.type->kind == TypeKind::block && member.type->is_scalar()) {
            place.alias = {AliasKind::variable, &member};
        } else if (place.alias.kind == AliasKind::data) {
            place.alias.field = &member;
        }
        place.offset += member.offset;
        place.type = member.type;
    }

    base.name += "." + member.name;
    base.holder = std::exchange(base.field, &member);
    base.variable = nullptr;
    if (base.read_only.empty()) {
        base.read_only = reason_not_to_write(member);
    }
    return base;
}

const Field* find_member(Scope& scope, Position at, const Type& type, const std::string& name) {
    const Field* field = nullptr;
    if (type.kind == TypeKind::structure) {
        const auto index = scope.catalog.find_part(type, name);
        field = index ? &type.fields[*index] : nullptr;
    } else if (type.kind == TypeKind::block) {
        const Unit& unit = *scope.catalog.unit_of.at(&type);
        if (Variable* variable = unit.find(name)) {
            resolve_variable(scope.catalog, *variable, at);
            field = variable->field;
        } else if (is_refused_member(scope.catalog, unit, name)) {
            return nullptr;
        }
    }
    if (field) {
        return field->type ? field : nullptr;
    }

    std::vector<std::string> known;
    for (const auto& each : type.fields) {
        if (!each.hidden()) {
            known.push_back(each.name);
        }
    }
    scope.diagnostics.error(at,
                            fmt::format("{} has no {} '{}'", type.name,
                                        type.kind == TypeKind::block ? "pin" : "member", name),
                            did_you_mean(name, known));
    return nullptr;
}

std::vector<std::string> visible_names(const Scope& scope) {
    // Once the list of messages is full, the search for a likely name would only cost time.
    std::vector<std::string> names;
    if (scope.catalog.diagnostics.error_count() >= Diagnostics::capacity) {
        return names;
    }

    for (std::size_t i = 0; scope.unit && i < scope.unit->variables.size(); ++i) {
        names.push_back(scope.unit->variables[i].declared->name);
    }
    for (const auto& global : scope.catalog.globals) {
        names.push_back(global.declared->name);
    }
    std::erase_if(names, [](const std::string& name) { return name.starts_with("__"); });
    return names;
}

void report_unknown_name(Scope& scope, Position at, const std::string& name, const Type* expected) {
    std::vector<std::string> known;
    if (expected) {
        for (const auto& enumerator : expected->enumerators) {
            known.push_back(enumerator.name);
        }
    }
    if (expected == scope.catalog.link_type) {
        const auto guess = did_you_mean(name, known);
        scope.diagnostics.error(at, fmt::format("there is no link '{}'", name),
                                guess.empty() ? "declare it with <serial> or <tcp>" : guess);
        return;
    }

    std::ranges::move(visible_names(scope), std::back_inserter(known));
    known.insert(known.end(), {"TRUE", "FALSE"});

    auto hint = address_hint(name);
    if (hint.empty()) {
        hint = did_you_mean(name, known);
    }
    if (hint.empty() && expected && expected->is_text()) {
        hint = fmt::format("a text needs quotes: '{}'", name);
    }
    if (hint.empty()) {
        hint = scope.unit ? "declare it under VAR" : "declare it with <var>";
    }
    scope.diagnostics.error(at, fmt::format("unknown name '{}'", name), hint);
}

} // namespace takt::check
