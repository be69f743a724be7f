#include "analysis/check/variables.hpp"

#include "analysis/check/expressions.hpp"
#include "analysis/check/implicit_conversions.hpp"
#include "analysis/check/initial_values.hpp"
#include "analysis/check/type_specs.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

std::string_view types_for(unsigned bits) {
    switch (bits) {
    case 1:
        return "BOOL";
    case 8:
        return "BYTE, SINT or USINT";
    case 16:
        return "WORD, INT or UINT";
    case 32:
        return "DWORD, DINT, UDINT or REAL";
    default:
        return "LWORD, LINT, ULINT, LREAL or TIME";
    }
}

/// Why a variable of this type cannot be at this address, or "".
std::string misfit(const Type& type, const Address& address) {
    const bool spans_cells = type.kind == TypeKind::array && address.is_located() && address.area;
    const Type& cell = spans_cells ? *type.element : type;
    const bool is_boolean = cell.kind == TypeKind::boolean;

    if (address.is_located() || address.bits == 1) {
        if (!cell.is_scalar() || (is_boolean ? 1 : cell.bits()) != address.bits) {
            return fmt::format("that address takes {}", types_for(address.bits));
        }
    } else if (is_boolean) {
        return fmt::format("give a bit of it, such as {}.00", address.text);
    } else if (contains_block(type)) {
        return "a block instance cannot have an address";
    }

    if (address.area && address.offset + type.size > address.area->end()) {
        return fmt::format("it would run past the end of {}", address.area->prefix);
    }
    return {};
}

void resolve_address(Scope& scope, Variable& variable) {
    const auto& declared = *variable.declared;
    const auto at = declared.address_at.source ? declared.address_at : declared.at;
    const auto address = parse_address(declared.address);

    if (!address) {
        const auto hint = address_hint(declared.address);
        scope.diagnostics.error(at, fmt::format("'{}' is no address", declared.address),
                                hint.empty() ? "write one such as D100, W0.00 or %IX0.0" : hint);
    }
    if (!address || !locate(scope, at, *variable.field, *address)) {
        variable.field->type = nullptr;
    }
}

void resolve_external(Scope& scope, Variable& variable) {
    const auto& declared = *variable.declared;
    Variable* global = find_global(scope, declared.at, declared.name);
    if (!global) {
        scope.diagnostics.error(declared.at, fmt::format("there is no global '{}'", declared.name),
                                "declare it with VAR_GLOBAL or <var>");
        return;
    }

    resolve_variable(scope.catalog, *global, declared.at);
    const Type* wanted = resolve_type(scope, *declared.type).type;
    const Type* actual = global->field->type;
    if (!wanted || !actual) {
        return;
    }

    // A standard block is another Type in each dialect, but the user cannot tell them apart.
    if (!same_type(*wanted, *actual) && wanted->name != actual->name) {
        scope.diagnostics.error(
            declared.type->at,
            fmt::format("the global '{}' is {}, not {}", declared.name, actual->name, wanted->name),
            fmt::format("it is declared at {}", to_string(global->declared->at)));
        return;
    }

    *variable.field = *global->field;
    variable.field->name = declared.name;
    variable.field->section = Section::external;
    variable.refers_to = global;
}

void resolve_constant(Scope& scope, Variable& variable, const syntax::ExpressionPtr& initial) {
    const Type& type = *variable.field->type;
    if (!initial || !variable.field->address.empty() || !(type.is_scalar() || type.is_text())) {
        return;
    }

    // The initial value has been checked already, and its errors are reported.
    Diagnostics repeated;
    Scope quiet{scope.catalog, repeated, scope.unit, scope.dialect};
    auto code = coerce(quiet, check_expression(quiet, *initial, &type), type);
    if (code && ir::is_constant(*code)) {
        variable.constant = std::move(code);
    } else {
        variable.field->type = nullptr;
    }
}

void choose_storage(Scope& scope, Variable& variable) {
    Field& field = *variable.field;
    const Type& type = *field.type;
    const auto& address = variable.declared->address;
    const bool is_small = type.is_scalar() || type.is_text() || type.kind == TypeKind::data;

    // `%I*` leaves the address to a configuration, and until then it is an ordinary variable.
    if (!address.empty() && !address.ends_with('*')) {
        resolve_address(scope, variable);
    } else if (variable.global) {
        field.storage = Field::Storage::absolute;
        field.offset = scope.catalog.allocate(field.at, type);
    } else if (field.section == Section::in_out && !is_small &&
               variable.unit->pou->kind != PouKind::program) {
        field.storage = Field::Storage::reference;
    } else if (field.section == Section::temporary || variable.unit->is_function()) {
        if (contains_native(type)) {
            scope.diagnostics.error(
                field.at, fmt::format("'{}' would start afresh on each call", field.name),
                "declare a block that does I/O under VAR, in a program or a function block");
        }
    }
}

void resolve_declaration(Scope& scope, Variable& variable) {
    const auto& declared = *variable.declared;
    Field& field = *variable.field;
    field = {.name = declared.name,
             .at = declared.at,
             .section = variable.global ? Section::global : declared.section,
             .retain = declared.retain,
             .constant = declared.constant};

    if (field.section == Section::external) {
        resolve_external(scope, variable);
        return;
    }
    if (field.section == Section::wire) {
        field.storage = Field::Storage::stack;
    }

    const auto type = resolve_type(scope, *declared.type);
    if (!type.type) {
        return;
    }

    field.type = type.type;
    const auto& initial = declared.initial ? declared.initial : type.initial;
    set_initial(scope, field, initial);
    choose_storage(scope, variable);
    if (field.type && field.constant && field.section != Section::input) {
        resolve_constant(scope, variable, initial);
    }
}

} // namespace

void resolve_variable(Catalog& catalog, Variable& variable, Position used_at) {
    if (variable.progress == Progress::under_way) {
        catalog.diagnostics.error(
            used_at, fmt::format("'{}' is used in its own declaration", variable.declared->name));
    }
    if (variable.progress != Progress::waiting) {
        return;
    }

    variable.progress = Progress::under_way;
    if (const Descent descent{catalog, used_at}; descent.too_deep()) {
        variable.field->name = variable.declared->name;
    } else if (variable.global) {
        catalog.diagnostics.add(variable.global->on_demand.deferred);
        Scope scope{catalog, catalog.diagnostics, nullptr, variable.global->dialect};
        resolve_declaration(scope, variable);
    } else {
        auto scope = scope_of(catalog, *variable.unit);
        resolve_declaration(scope, variable);
    }
    variable.progress = Progress::done;
}

Variable* find_global(Scope& scope, Position at, std::string_view name, std::string_view list) {
    Variable* found = nullptr;
    const auto [first, last] = scope.catalog.globals_by_name.equal_range(fold(name));
    for (auto entry = first; entry != last; ++entry) {
        const auto& its_list = entry->second->global->list;
        if (!list.empty() && !same_name(list, its_list)) {
            continue;
        }
        if (found) {
            scope.diagnostics.error(
                at, fmt::format("'{}' is in more than one list of globals", name),
                fmt::format("write {0}.{2} or {1}.{2}", found->global->list, its_list, name));
        }
        found = entry->second;
    }
    return found;
}

bool locate(Scope& scope, Position at, Field& field, const Address& address) {
    if (const auto reason = misfit(*field.type, address); !reason.empty()) {
        scope.diagnostics.error(
            at, fmt::format("{} does not fit at {}", field.type->name, address.text), reason);
        return false;
    }

    field.storage = Field::Storage::absolute;
    field.address = address.text;
    field.bit = address.bit;
    field.offset = address.offset;
    if (!address.area) {
        const auto [cell, added] = scope.catalog.cells.try_emplace(address.text);
        if (added) {
            cell->second = scope.catalog.allocate(at, *field.type);
        }
        field.offset = cell->second;
    }
    return true;
}

} // namespace takt::check
