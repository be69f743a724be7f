#include "analysis/check/catalog.hpp"

#include "analysis/limits.hpp"
#include "base/names.hpp"

#include <fmt/core.h>

namespace takt::check {
namespace {

void index_types(Catalog& catalog) {
    for (const auto& declared : catalog.project.types) {
        const auto [entry, added] = catalog.types.try_emplace(fold(declared.name), &declared);
        if (!added && !declared.on_demand.enabled) {
            report_duplicate(catalog.diagnostics, declared.name, declared.at,
                             entry->second.declared->at);
        }

        const auto* enumeration = std::get_if<syntax::EnumType>(&declared.type->node);
        for (std::size_t i = 0; added && enumeration && i < enumeration->values.size(); ++i) {
            catalog.declared_enumerators.emplace(fold(enumeration->values[i].name), &entry->second);
        }
    }
}

void index_pous(Catalog& catalog) {
    for (const auto& pou : catalog.project.pous) {
        const bool is_users = pou.origin == syntax::Pou::Origin::user;
        auto& pous = is_users ? catalog.user_pous : catalog.built_in_pous;
        const auto [entry, added] = pous.try_emplace(fold(pou.name), &pou);
        if (!added) {
            report_duplicate(catalog.diagnostics, pou.name, pou.at, entry->second->at);
        }

        const auto type = catalog.types.find(entry->first);
        if (is_users && type != catalog.types.end() && !type->second.declared->on_demand.enabled) {
            report_duplicate(catalog.diagnostics, pou.name, pou.at, type->second.declared->at);
        }
    }
}

void index_globals(Catalog& catalog) {
    for (const auto& global : catalog.project.globals) {
        const auto& declared = global.variable;
        auto key = fold(declared.name);

        const auto [first, last] = catalog.globals_by_name.equal_range(key);
        const auto twin = std::find_if(first, last, [&](const auto& other) {
            const auto& list = other.second->global->list;
            return list.empty() || global.list.empty() || same_name(list, global.list);
        });
        if (twin != last) {
            if (!global.on_demand.enabled) {
                report_duplicate(catalog.diagnostics, declared.name, declared.at,
                                 twin->second->declared->at);
            }
            continue;
        }

        auto& variable = catalog.globals.emplace_back(&declared, &global);
        variable.field = &catalog.program.fields.emplace_back();
        catalog.globals_by_name.emplace(std::move(key), &variable);
        if (!global.list.empty()) {
            catalog.global_lists.emplace(fold(global.list), global.list);
        }
    }
}

void declare_links(Catalog& catalog) {
    auto& type = catalog.add_type({TypeKind::enumeration, "LINK", 2, 2, &types::uint});
    catalog.add_enumerator(type, "NO_LINK", 0);
    for (const auto& link : catalog.project.links) {
        catalog.add_enumerator(type, link.name, std::ssize(type.enumerators));
    }
    catalog.link_type = &type;
}

} // namespace

Variable* Unit::find(std::string_view name) const {
    const auto found = by_name.find(fold(name));
    return found == by_name.end() ? nullptr : found->second;
}

Catalog::Catalog(const Project& project, Diagnostics& diagnostics, Executable& executable,
                 ir::Program& program)
    : project{project}, diagnostics{diagnostics}, executable{executable}, program{program} {
    for (const Type* type : {&types::string, &types::wstring}) {
        text_types[{type->kind, type->capacity()}] = type;
    }

    index_types(*this);
    index_pous(*this);
    index_globals(*this);
    declare_links(*this);
}

Type& Catalog::add_type(Type type) {
    return *executable.types.emplace_back(std::make_unique<Type>(std::move(type)));
}

void Catalog::add_enumerator(Type& type, const std::string& name, std::int64_t value) {
    parts.try_emplace({&type, fold(name)}, type.enumerators.size());
    enumerators.emplace(fold(name), &type);
    type.enumerators.push_back({name, value});
}

std::optional<std::size_t> Catalog::find_part(const Type& type, std::string_view name) const {
    const auto found = parts.find({&type, fold(name)});
    return found == parts.end() ? std::nullopt : std::optional{found->second};
}

const Type& Catalog::text_type(TypeKind kind, std::uint64_t capacity) {
    const auto length = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(capacity, compile_limits::string_length));
    auto& type = text_types[{kind, length}];
    if (!type) {
        const Type& plain = kind == TypeKind::string ? types::string : types::wstring;
        type = &add_type({kind, fmt::format("{}[{}]", plain.name, length),
                          (length + 1) * plain.alignment, plain.alignment});
    }
    return *type;
}

std::uint32_t Catalog::allocate(Position at, const Type& type) {
    const auto offset = align_up(memory_size, is_large(type) ? memory_alignment : type.alignment);
    if (offset + type.size > compile_limits::variable_memory) {
        report_too_large(diagnostics, at, "the project");
        return 0;
    }

    memory_size = offset + type.size;
    return static_cast<std::uint32_t>(offset);
}

void Catalog::count_temporary(Position at, const Type& type) {
    const bool had_room = temporary_memory <= compile_limits::variable_memory;
    temporary_memory += type.size;
    if (had_room && temporary_memory > compile_limits::variable_memory) {
        report_too_large(diagnostics, at, "the project's temporary data");
    }
}

const Field& Catalog::add_wire(Position at, const Type& type) {
    count_temporary(at, type);
    return program.fields.emplace_back("__wire", &type, at, Section::wire, Field::Storage::stack);
}

Descent::Descent(Catalog& catalog, Position at) : catalog_{catalog} {
    ++catalog.depth;
    if (too_deep()) {
        catalog.diagnostics.error(
            at,
            fmt::format("declarations build on each other more than {} levels deep",
                        compile_limits::declaration_depth),
            "this is the limit on declaration depth; flatten the types");
    }
}

bool Descent::too_deep() const {
    return catalog_.depth > compile_limits::declaration_depth;
}

void report_duplicate(Diagnostics& diagnostics, std::string_view name, Position again,
                      Position first) {
    diagnostics.error(again, fmt::format("'{}' is declared twice", name),
                      fmt::format("the first is at {}; rename one of them", to_string(first)));
}

void report_too_large(Diagnostics& diagnostics, Position at, std::string_view what) {
    diagnostics.error(at,
                      fmt::format("{} needs more than {} MiB, the limit on variable memory", what,
                                  compile_limits::variable_memory >> 20),
                      "use smaller arrays, or fewer of them");
}

} // namespace takt::check
