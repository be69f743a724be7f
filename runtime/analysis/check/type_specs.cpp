#include "analysis/check/type_specs.hpp"

#include "analysis/check/expressions.hpp"
#include "analysis/check/initial_values.hpp"
#include "analysis/check/units.hpp"
#include "analysis/limits.hpp"
#include "base/names.hpp"
#include "base/overloaded.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace takt::check {
namespace {

std::optional<Bounds> resolve_bounds(Scope& scope, const syntax::Range& range) {
    const auto low = check_constant_integer(scope, *range.low);
    const auto high = check_constant_integer(scope, *range.high);
    if (!low || !high) {
        return std::nullopt;
    }
    if (*low > *high) {
        scope.diagnostics.error(range.low->at,
                                fmt::format("the range {}..{} is empty", *low, *high),
                                "the lower bound comes first");
        return std::nullopt;
    }
    return Bounds{*low, *high};
}

void report_unknown_type(Scope& scope, Position at, const std::string& name) {
    std::vector<std::string> known;
    known.reserve(types::elementary().size());
    for (const Type* type : types::elementary()) {
        known.push_back(type->name);
    }
    for (const auto& type : scope.catalog.project.types) {
        known.push_back(type.name);
    }
    for (const auto& pou : scope.catalog.project.pous) {
        if (pou.kind != PouKind::function) {
            known.push_back(pou.name);
        }
    }

    const auto guess = did_you_mean(name, known);
    const auto* advice = name.find('.') == std::string::npos
                             ? "declare it, or add the file that does with <source>"
                             : "vendor libraries are not supported";
    scope.diagnostics.error(at, fmt::format("unknown type '{}'", name),
                            guess.empty() ? advice : guess);
}

DeclaredType resolve_name(Scope& scope, Position at, const std::string& name) {
    auto& catalog = scope.catalog;
    const auto key = fold(name);
    if (const auto named = catalog.types.find(key); named != catalog.types.end()) {
        return resolve_named_type(catalog, named->second, at);
    }
    if (scope.in_library() && (key == "ANY" || key == "ANY_INT")) {
        return {key == "ANY" ? &types::any : scope.unit->any_int};
    }
    if (const Type* elementary = types::find(name)) {
        return {elementary};
    }

    if (Unit* unit = find_unit(scope, name)) {
        if (unit->is_function()) {
            scope.diagnostics.error(at, fmt::format("'{}' is a function, not a type", name),
                                    "a function needs no instance: call it by its name");
            return {};
        }
        return {declare_unit(catalog, *unit, at) ? unit->type : nullptr};
    }

    if (key == "LINK") {
        return {catalog.link_type};
    }
    report_unknown_type(scope, at, name);
    return {};
}

const Type* resolve_length(Scope& scope, const Type& base, const syntax::Expression& length) {
    if (!base.is_text()) {
        scope.diagnostics.error(length.at, fmt::format("{} takes no length", base.name),
                                fmt::format("for several, write ARRAY[1..n] OF {}", base.name));
        return nullptr;
    }

    const auto capacity = check_constant_integer(scope, length);
    if (capacity && (*capacity < 1 || *capacity > compile_limits::string_length)) {
        scope.diagnostics.error(
            length.at, fmt::format("a string cannot have the length {}", *capacity),
            fmt::format("the limit on string length is 1 to {}", compile_limits::string_length));
        return nullptr;
    }
    return capacity ? &scope.catalog.text_type(base.kind, static_cast<std::uint64_t>(*capacity))
                    : nullptr;
}

const Type* resolve_subrange(Scope& scope, const Type& base, const syntax::Range& range) {
    const auto bounds = resolve_bounds(scope, range);
    if (!bounds) {
        return nullptr;
    }
    if (!base.is_integer() || bounds->low < ir::range_of(base).first ||
        bounds->high > ir::range_of(base).second) {
        scope.diagnostics.error(
            range.low->at,
            fmt::format("{}..{} is no subrange of {}", bounds->low, bounds->high, base.name),
            "use an integer type that holds both bounds");
        return nullptr;
    }

    Type type = base;
    type.element = base.subrange ? base.element : &base;
    type.name = fmt::format("{}({}..{})", type.element->name, bounds->low, bounds->high);
    type.subrange = bounds;

    const Type& added = scope.catalog.add_type(std::move(type));
    scope.catalog.type_initials[&added] = {ir::bytes_of(*ir::integer(base, bounds->low), base)};
    return &added;
}

DeclaredType resolve_reference(Scope& scope, Position at, const syntax::NamedType& named) {
    auto base = resolve_name(scope, at, named.name);
    if (base.type && named.length) {
        return {resolve_length(scope, *base.type, *named.length)};
    }
    if (base.type && named.subrange) {
        return {resolve_subrange(scope, *base.type, *named.subrange)};
    }
    return base;
}

const Type* resolve_array(Scope& scope, Position at, const syntax::ArrayType& array) {
    const auto element = resolve_type(scope, *array.element);

    Type type{.kind = TypeKind::array, .element = element.type};
    std::string ranges;
    for (const auto& range : array.dimensions) {
        if (const auto bounds = resolve_bounds(scope, range)) {
            type.dimensions.push_back(*bounds);
            ranges +=
                fmt::format("{}{}..{}", ranges.empty() ? "" : ", ", bounds->low, bounds->high);
        }
    }
    if (!element.type || type.dimensions.size() != array.dimensions.size()) {
        return nullptr;
    }

    ir::WideInteger size = element.type->size;
    for (const auto& bounds : type.dimensions) {
        size *= ir::WideInteger{bounds.high} - bounds.low + 1;
        if (size > compile_limits::variable_memory) {
            report_too_large(scope.diagnostics, at, "this array");
            return nullptr;
        }
    }
    type.name = fmt::format("ARRAY[{}] OF {}", ranges, element.type->name);
    type.size = static_cast<std::uint32_t>(size);
    type.alignment = element.type->alignment;

    const Type& added = scope.catalog.add_type(std::move(type));
    if (element.initial) {
        auto each = check_initial(scope, *element.initial, *element.type);
        scope.catalog.type_initials[&added].parts.push_back(
            {.count = added.element_count(), .value = std::move(each)});
    }
    return &added;
}

const Type* resolve_structure(Scope& scope, Position at, const syntax::StructType& structure,
                              const std::string& name) {
    auto& type = scope.catalog.add_type({TypeKind::structure, name.empty() ? "STRUCT" : name});
    type.fields.reserve(structure.members.size());

    std::unordered_map<std::string, Position> seen;
    std::vector<Field*> order;
    for (const auto& member : structure.members) {
        const auto [first, added] = seen.emplace(fold(member.name), member.at);
        if (!added) {
            report_duplicate(scope.diagnostics, member.name, member.at, first->second);
        }

        const auto declared = resolve_type(scope, *member.type);
        if (declared.type) {
            scope.catalog.parts.try_emplace({&type, first->first}, type.fields.size());
            auto& field = type.fields.emplace_back(member.name, declared.type, member.at);
            set_initial(scope, field, member.initial ? member.initial : declared.initial);
            order.push_back(&field);
        }
    }

    lay_out(scope.diagnostics, at, type, order);
    return order.size() == structure.members.size() ? &type : nullptr;
}

const Type* resolve_enumeration(Scope& scope, const syntax::TypeSpec& spec,
                                const syntax::EnumType& enumeration, const std::string& name) {
    // `a, b : (Off, On)` declares one type, not two.
    auto& catalog = scope.catalog;
    auto& known = catalog.anonymous_enumerations[&spec];
    if (known) {
        return known;
    }

    const Type* base = enumeration.base.empty() ? &types::int_ : types::find(enumeration.base);
    if (!base || !base->is_integer()) {
        scope.diagnostics.error(spec.at, fmt::format("'{}' is no integer type", enumeration.base),
                                "an enumeration is stored as one, such as INT");
        return nullptr;
    }

    auto& type = catalog.add_type(
        {TypeKind::enumeration, name.empty() ? "enumeration" : name, base->size, base->size, base});
    std::unordered_map<std::string, Position> seen;
    bool numbered = !enumeration.base.empty();
    ir::WideInteger next = 0;
    for (const auto& value : enumeration.values) {
        if (value.number) {
            next = check_constant_integer(scope, *value.number).value_or(0);
            numbered = true;
        }
        if (next < ir::range_of(*base).first || next > ir::range_of(*base).second) {
            scope.diagnostics.error(value.at, fmt::format("the number of '{}' does not fit {}",
                                                          value.name, base->name));
        }

        const auto [first, added] = seen.emplace(fold(value.name), value.at);
        if (!added) {
            report_duplicate(scope.diagnostics, value.name, value.at, first->second);
            continue;
        }
        catalog.add_enumerator(type, value.name, static_cast<std::int64_t>(next++));
    }

    if (!type.enumerators.empty()) {
        const auto first = ir::integer(type, type.enumerators.front().value);
        catalog.type_initials[&type] = {ir::bytes_of(*first, type)};
    }
    catalog.numbered[&type] = numbered;
    catalog.anonymous_enumerations[&spec] = &type;
    return &type;
}

bool has_block(const Type& type, bool only_native, std::unordered_set<const Type*>& seen) {
    if (type.kind == TypeKind::block && (type.native || !only_native)) {
        return true;
    }
    if (type.is_scalar() || !seen.insert(&type).second) {
        return false;
    }
    if (type.kind == TypeKind::array) {
        return has_block(*type.element, only_native, seen);
    }
    return std::ranges::any_of(type.fields, [&](const Field& field) {
        return field.type && field.storage == Field::Storage::inside &&
               has_block(*field.type, only_native, seen);
    });
}

} // namespace

DeclaredType resolve_type(Scope& scope, const syntax::TypeSpec& spec, const std::string& name) {
    const Descent descent{scope.catalog, spec.at};
    if (descent.too_deep()) {
        return {};
    }

    return std::visit(
        Overloaded{
            [&](const syntax::NamedType& node) { return resolve_reference(scope, spec.at, node); },
            [&](const syntax::ArrayType& node) {
                return DeclaredType{resolve_array(scope, spec.at, node)};
            },
            [&](const syntax::StructType& node) {
                return DeclaredType{resolve_structure(scope, spec.at, node, name)};
            },
            [&](const syntax::EnumType& node) {
                return DeclaredType{resolve_enumeration(scope, spec, node, name)};
            },
            [&](const syntax::UnsupportedType& node) {
                scope.diagnostics.error(spec.at, "not supported: " + node.feature,
                                        "rewrite this part without it");
                return DeclaredType{};
            },
            [](const auto& /*invalid*/) { return DeclaredType{}; },
        },
        spec.node);
}

DeclaredType resolve_named_type(Catalog& catalog, NamedType& named, Position used_at) {
    const auto& declared = *named.declared;
    if (named.progress == Progress::under_way) {
        catalog.diagnostics.error(used_at, fmt::format("'{}' contains itself", declared.name),
                                  "a type cannot be recursive");
    }
    if (named.progress != Progress::waiting) {
        return named.resolved;
    }

    named.progress = Progress::under_way;
    catalog.diagnostics.add(declared.on_demand.deferred);

    Scope scope{catalog, catalog.diagnostics, nullptr, catalog.project.dialect};
    named.resolved = resolve_type(scope, *declared.type, declared.name);
    named.progress = Progress::done;

    if (named.resolved.type && declared.initial) {
        named.resolved.initial = declared.initial;
        check_initial(scope, *declared.initial, *named.resolved.type);
    }
    return named.resolved;
}

const Type* find_data_type(Scope& scope, std::string_view name, Position used_at) {
    auto& catalog = scope.catalog;
    const auto key = fold(name);
    if (const auto named = catalog.types.find(key); named != catalog.types.end()) {
        return resolve_named_type(catalog, named->second, used_at).type;
    }
    return key == "LINK" ? catalog.link_type : types::find(name);
}

bool same_type(const Type& a, const Type& b) {
    if (a.kind == TypeKind::array && b.kind == TypeKind::array) {
        return a.dimensions == b.dimensions && same_type(*a.element, *b.element);
    }
    return &a == &b || (a.subrange && a.subrange == b.subrange && a.element == b.element);
}

bool contains_block(const Type& type) {
    std::unordered_set<const Type*> seen;
    return has_block(type, false, seen);
}

bool contains_native(const Type& type) {
    std::unordered_set<const Type*> seen;
    return has_block(type, true, seen);
}

void lay_out(Diagnostics& diagnostics, Position at, Type& type, const std::vector<Field*>& order) {
    std::uint64_t size = 0;
    for (Field* field : order) {
        // A variable whose type is still to be inferred gets room for any scalar.
        const bool takes_slot = !field->type || field->storage == Field::Storage::reference;
        const Type& room = takes_slot ? types::lword : *field->type;

        // A structure may lie in D, so it has no gaps but the natural ones.
        const bool wants_line = type.kind == TypeKind::block && is_large(room);
        size = align_up(size, wants_line ? memory_alignment : room.alignment);
        field->offset = static_cast<std::uint32_t>(size);
        size += room.size;
        type.alignment = std::max(type.alignment, room.alignment);

        if (size > compile_limits::variable_memory) {
            report_too_large(diagnostics, at, fmt::format("'{}'", type.name));
            size = 0;
        }
    }
    type.size =
        static_cast<std::uint32_t>(align_up(std::max<std::uint64_t>(size, 1), type.alignment));
}

} // namespace takt::check
