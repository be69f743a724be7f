#include "analysis/check/tables/pou_table.hpp"

#include "base/names.hpp"

#include <algorithm>

namespace takt::check {
namespace {

bool is_generic(const syntax::Pou& pou) {
    return pou.origin == syntax::Pou::Origin::library &&
           std::ranges::any_of(pou.variables, [](const syntax::Variable& variable) {
               const auto* named = std::get_if<syntax::NamedType>(&variable.type->node);
               return named && named->name == "ANY_INT";
           });
}

/// `Tc2_Standard.TON` is the standard's TON.
std::string without_standard_library(std::string key) {
    const bool is_standard = key.starts_with("STANDARD.") || key.starts_with("TC2_STANDARD.");
    return is_standard ? key.substr(key.find('.') + 1) : std::move(key);
}

} // namespace

PouTable::PouTable(const Project& project, Diagnostics& diagnostics, TypeTable& type_table,
                   std::deque<ir::Routine>& routines)
    : diagnostics_{diagnostics}, routines_{routines} {
    for (const auto& pou : project.pous) {
        const bool is_users = pou.origin == syntax::Pou::Origin::user;
        const auto [entry, added] =
            (is_users ? user_ : built_in_).try_emplace(fold(pou.name), &pou);
        if (!added) {
            report_duplicate(diagnostics, pou.name, pou.at, entry->second->at);
        }

        const NamedType* type = type_table.find(pou.name);
        if (is_users && type && !type->declared->on_demand.enabled) {
            report_duplicate(diagnostics, pou.name, pou.at, type->declared->at);
        }
    }
}

Pou* PouTable::find(std::string_view name, Dialect dialect, bool from_library) {
    const auto key = without_standard_library(fold(name));
    if (const auto found = user_.find(key); found != user_.end() && !from_library) {
        return &entry_for(*found->second, found->second->dialect);
    }
    if (const auto found = built_in_.find(key); found != built_in_.end()) {
        return &entry_for(*found->second, dialect);
    }

    const auto split = key.rfind('_');
    const auto generic = built_in_.find(key.substr(0, split));
    if (generic == built_in_.end() || !is_generic(*generic->second)) {
        return nullptr;
    }
    const Type* type = types::find(std::string_view{key}.substr(split + 1));
    return type && type->is_integer() ? &entry_for(*generic->second, dialect, type) : nullptr;
}

Pou& PouTable::entry_for(const syntax::Pou& declared, Dialect dialect, const Type* any_int) {
    if (declared.origin == syntax::Pou::Origin::native) {
        dialect = Dialect::takt;
    }
    if (!any_int) {
        any_int = &types::int_;
    }
    return entries_.try_emplace({&declared, dialect, any_int}, &declared, dialect, any_int)
        .first->second;
}

void PouTable::set_type(Pou& pou, Type& block) {
    pou.type = &block;
    by_type_[&block] = &pou;
}

std::vector<Pou*> PouTable::with_bodies() {
    std::vector<Pou*> found;
    for (auto& [key, pou] : entries_) {
        if (pou.body) {
            found.push_back(&pou);
        }
    }
    return found;
}

void PouTable::queue_body(Pou& pou) {
    pou.body = queue(pou, pou.type->name, pou.declared->at, pou.declared->body);
}

std::optional<PendingBody> PouTable::take_pending_body() {
    if (pending_.empty()) {
        return std::nullopt;
    }
    const auto first = pending_.front();
    pending_.pop_front();
    return first;
}

const ir::Routine* PouTable::use_action(Pou& pou, std::string_view name) {
    const auto found = pou.actions.find(fold(name));
    if (found == pou.actions.end()) {
        return nullptr;
    }

    auto& [action, routine] = found->second;
    if (!routine) {
        diagnostics_.add(action->deferred);
        routine = queue(pou, pou.declared->name + "." + action->name, action->at, action->body);
        routine->is_action = true;
    }
    return routine;
}

bool PouTable::report_if_unsupported(const Pou& pou, std::string_view member) {
    const auto found = pou.actions.find(fold(member));
    if (found == pou.actions.end() || !found->second.declared->deferred.has_errors()) {
        return false;
    }
    diagnostics_.add(found->second.declared->deferred);
    return true;
}

ir::Routine* PouTable::queue(Pou& pou, std::string name, Position at,
                             const syntax::Statements& statements) {
    auto& routine = routines_.emplace_back(std::move(name), at, pou.type,
                                           pou.declared->kind == PouKind::program,
                                           pou.declared->origin == syntax::Pou::Origin::library);
    for (const auto& field : pou.type->fields) {
        if (field.by_reference) {
            routine.references.push_back(&field);
        }
    }
    pending_.push_back({&pou, &statements, &routine});
    return &routine;
}

} // namespace takt::check
