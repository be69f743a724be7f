#include "analysis/check/tables/global_table.hpp"

#include "base/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt::check {

GlobalTable::GlobalTable(const Project& project, Diagnostics& diagnostics,
                         std::deque<Field>& fields) {
    for (const auto& global : project.globals) {
        const auto& declared = global.variable;
        auto key = fold(declared.name);

        const auto [first, last] = by_name_.equal_range(key);
        const auto duplicate = std::find_if(first, last, [&](const auto& other) {
            const auto& list = other.second->global->list;
            return list.empty() || global.list.empty() || same_name(list, global.list);
        });
        if (duplicate != last) {
            if (!global.on_demand.enabled) {
                report_duplicate(diagnostics, declared.name, declared.at,
                                 duplicate->second->declared->at);
            }
            continue;
        }

        auto& variable = variables_.emplace_back(&declared, &global);
        variable.field = &fields.emplace_back();
        by_name_.emplace(std::move(key), &variable);
        if (!global.list.empty()) {
            lists_.insert(fold(global.list));
        }
    }
}

Variable* GlobalTable::find(Diagnostics& diagnostics, Position at, std::string_view name,
                            std::string_view list) const {
    Variable* found = nullptr;
    const auto [first, last] = by_name_.equal_range(fold(name));
    for (auto entry = first; entry != last; ++entry) {
        const auto& its_list = entry->second->global->list;
        if (!list.empty() && !same_name(list, its_list)) {
            continue;
        }
        if (found) {
            diagnostics.error(
                at, fmt::format("'{}' is in more than one list of globals", name),
                fmt::format("write {0}.{2} or {1}.{2}", found->global->list, its_list, name));
        }
        found = entry->second;
    }
    return found;
}

bool GlobalTable::has_list(std::string_view name) const {
    return lists_.contains(fold(name));
}

} // namespace takt::check
