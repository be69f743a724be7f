#include "analysis/check/tables/enumeration_table.hpp"

#include "base/names.hpp"

namespace takt::check {

EnumerationTable::EnumerationTable(const Project& project, TypeTable& type_table) {
    auto& type = type_table.add({TypeKind::enumeration, "LINK", 2, 2, &types::uint});
    add_value(type, "NO_LINK", 0);
    for (const auto& link : project.links) {
        add_value(type, link.name, std::ssize(type.enumerators));
    }
    link_type_ = &type;
}

void EnumerationTable::add_value(Type& enumeration, const std::string& name, std::int64_t value) {
    values_.try_emplace({&enumeration, fold(name)}, value);
    by_value_.emplace(fold(name), &enumeration);
    enumeration.enumerators.push_back({name, value});
}

void EnumerationTable::complete(const syntax::TypeSpec& spec, const Type& enumeration,
                                bool mixes_with_integers) {
    by_spec_[&spec] = &enumeration;
    if (mixes_with_integers) {
        numbered_.insert(&enumeration);
    }
}

const Type* EnumerationTable::find(const syntax::TypeSpec& spec) const {
    const auto found = by_spec_.find(&spec);
    return found == by_spec_.end() ? nullptr : found->second;
}

std::optional<std::int64_t> EnumerationTable::find_value(const Type& type,
                                                         std::string_view name) const {
    if (type.kind != TypeKind::enumeration) {
        return std::nullopt;
    }
    const auto found = values_.find({&type, fold(name)});
    return found == values_.end() ? std::nullopt : std::optional{found->second};
}

std::vector<const Type*> EnumerationTable::types_with_value(std::string_view name) const {
    std::vector<const Type*> found;
    for (auto [entry, last] = by_value_.equal_range(fold(name)); entry != last; ++entry) {
        found.push_back(entry->second);
    }
    return found;
}

} // namespace takt::check
