#include "analysis/check/expressions/lvalues.hpp"

#include "analysis/check/expressions/expressions.hpp"
#include "analysis/check/lookup.hpp"
#include "analysis/check/values/inferred_types.hpp"
#include "analysis/check/values/stores.hpp"
#include "analysis/ir/build.hpp"
#include "base/overloaded.hpp"

#include <fmt/core.h>

#include <utility>

namespace takt::check {
namespace {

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

Lvalue address_lvalue(CheckContext& context, Position at, const Address& address,
                      const Type* pin_type) {
    const bool adapts = pin_type && pin_type->kind != TypeKind::data && address.bits > 1 &&
                        (!address.is_located() || pin_type->bits() == address.bits);
    const Type& type = adapts ? *pin_type : default_type(address);

    const Field* field = context.tables.memory.bare_address(context.diagnostics, at, address, type);
    if (!field) {
        return {};
    }
    return {.place = ir::place_of(at, *field),
            .name = address.text,
            .field = field,
            .read_only = address.area == &areas::a ? status_is_read_only : "",
            .is_bare_address = true};
}

Lvalue name_lvalue(CheckContext& context, Position at, const std::string& name,
                   const Type* pin_type) {
    if (Variable* variable = find_variable(context, at, name)) {
        if (variable->is_inferred()) {
            context.tables.resolver.infer_type(*variable, at, context.diagnostics);
        }
        return lvalue_of(at, *variable);
    }
    if (const auto address = parse_address(name)) {
        return address_lvalue(context, at, *address, pin_type);
    }
    report_unknown_name(context, at, name);
    return {};
}

/// Resolves `List.Name`, if List is a list of globals and not a variable.
std::optional<Lvalue> listed_global(CheckContext& context, Position at,
                                    const syntax::Member& member) {
    const auto* list = std::get_if<syntax::Name>(&member.base->node);
    if (!list || !context.tables.globals.has_list(list->text) ||
        find_variable(context, at, list->text)) {
        return std::nullopt;
    }

    Variable* global =
        context.tables.globals.find(context.diagnostics, at, member.name, list->text);
    if (!global) {
        context.diagnostics.error(at,
                                  fmt::format("{} has no global '{}'", list->text, member.name));
        return Lvalue{};
    }
    context.tables.resolver.resolve(*global, at);
    return lvalue_of(at, *global);
}

/// Code that an editor generates may read an in-out after the call, as in `x := Instance.Pin`. That
/// means the variable that was passed to the pin.
std::optional<Lvalue> in_out_argument(CheckContext& context, const Lvalue& instance,
                                      const Field& pin) {
    const ir::Place* argument =
        context.tables.arguments.find_in_out(context.pou, instance.place, pin);
    if (!argument) {
        return std::nullopt;
    }

    Lvalue lvalue{*argument, instance.name + "." + pin.name, &pin};
    lvalue.place.at = instance.at();
    lvalue.read_only = pin.constant ? "it is declared CONSTANT" : "";
    return lvalue;
}

Lvalue member_lvalue(CheckContext& context, Position at, const syntax::Member& member) {
    if (auto global = listed_global(context, at, member)) {
        return *global;
    }

    auto base = check_lvalue(context, *member.base);
    const Field* field = base ? find_member(context, at, *base.place.type, member.name) : nullptr;
    if (!field) {
        return {};
    }
    if (base.place.type->kind != TypeKind::block) {
        return member_of(std::move(base), *field);
    }

    const Pou& pou = context.tables.pous.of(*base.place.type);
    if (field->section == Section::external) {
        return lvalue_of(base.at(), *pou.find(member.name));
    }
    if (auto argument = in_out_argument(context, base, *field)) {
        return *argument;
    }
    if (field->storage == Field::Storage::reference || field->type->kind == TypeKind::data ||
        field->storage == Field::Storage::stack) {
        context.diagnostics.error(at, fmt::format("'{}' exists only during a call", field->name),
                                  "use the variable that is wired to it");
        return {};
    }

    auto lvalue = member_of(std::move(base), *field);
    const bool is_writable = field->section == Section::input ||
                             field->section == Section::in_out ||
                             pou.declared->kind == PouKind::program;
    if (!is_writable && lvalue.read_only.empty()) {
        lvalue.read_only = "from outside a block, only its inputs can be set";
    }
    return lvalue;
}

Lvalue bit_lvalue(CheckContext& context, Position at, const syntax::Bit& bit) {
    auto lvalue = check_lvalue(context, *bit.base);
    if (!lvalue) {
        return {};
    }

    const Type& type = *lvalue.place.type;
    if (!type.is_integer() || bit.number >= type.bits()) {
        context.diagnostics.error(
            at, fmt::format("'{}' has no bit {}", lvalue.name, bit.number),
            type.is_integer() ? fmt::format("{} has bits 0 to {}", type.name, type.bits() - 1)
                              : fmt::format("it is {}, and only integers have bits", type.name));
        return {};
    }

    lvalue.name += fmt::format(".{}", bit.number);
    lvalue.variable = nullptr;
    lvalue.place.offset += bit.number / 8;
    lvalue.place.bit = static_cast<std::uint8_t>(bit.number % 8);
    lvalue.place.type = &types::boolean;
    return lvalue;
}

bool add_subscript(CheckContext& context, ir::Place& place, const syntax::Expression& expression,
                   Bounds bounds, std::uint32_t stride) {
    const auto index = check_expression(context, expression);
    if (!index) {
        return false;
    }
    if (!index.type->is_integer() && index.type->kind != TypeKind::enumeration) {
        context.diagnostics.error(index.at,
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
        context.diagnostics.error(index.at, fmt::format("index {} is outside {}..{}", *constant,
                                                        bounds.low, bounds.high));
        return false;
    }
    place.offset += static_cast<std::uint32_t>(*constant - bounds.low) * stride;
    return true;
}

Lvalue element_lvalue(CheckContext& context, Position at, const syntax::Index& index) {
    auto lvalue = check_lvalue(context, *index.base);
    if (!lvalue) {
        return {};
    }

    const Type& type = *lvalue.place.type;
    if (type.kind != TypeKind::array) {
        context.diagnostics.error(at,
                                  fmt::format("'{}' is {}, not an array", lvalue.name, type.name),
                                  type.is_text() ? "MID gives part of a string" : "");
        return {};
    }
    if (index.subscripts.size() != type.dimensions.size()) {
        context.diagnostics.error(at,
                                  fmt::format("'{}' has the wrong number of indexes", lvalue.name),
                                  fmt::format("{} takes {}", type.name, type.dimensions.size()));
        return {};
    }

    bool valid = true;
    std::uint32_t stride = type.size;
    for (std::size_t i = 0; i < type.dimensions.size(); ++i) {
        stride /= static_cast<std::uint32_t>(type.dimensions[i].count());
        valid &=
            add_subscript(context, lvalue.place, *index.subscripts[i], type.dimensions[i], stride);
    }
    lvalue.name += "[]";
    lvalue.variable = nullptr;
    lvalue.place.type = valid ? type.element : nullptr;
    return lvalue;
}

} // namespace

Lvalue check_lvalue(CheckContext& context, const syntax::Expression& expression,
                    const Type* pin_type) {
    const auto at = expression.at;
    return std::visit(
        Overloaded{
            [&](const syntax::Name& node) { return name_lvalue(context, at, node.text, pin_type); },
            [&](const syntax::Member& node) { return member_lvalue(context, at, node); },
            [&](const syntax::Bit& node) { return bit_lvalue(context, at, node); },
            [&](const syntax::Index& node) { return element_lvalue(context, at, node); },
            [](const syntax::Invalid&) { return Lvalue{}; },
            [&](const auto& /*value*/) {
                context.diagnostics.error(at, "a variable is needed here, not a value",
                                          "name a variable, or an address such as D100");
                return Lvalue{};
            },
        },
        expression.node);
}

void store_output(CheckContext& context, StatementBuilder& builder,
                  const syntax::Expression& target, const Value& value) {
    if (Variable* variable = uninferred_variable(context, target)) {
        adopt_type(context.tables.memory, *variable, value);
    }

    auto stored = value;
    stored.at = target.at;
    store(context, builder, check_lvalue(context, target, value.type), stored);
}

} // namespace takt::check
