#include "web/scope.hpp"

#include "base/input_error.hpp"

namespace takt::web {

std::optional<Symbol> Scope::find(const std::string& path) const {
    if (path.empty() || missed_.contains(path)) {
        return std::nullopt;
    }

    // An external goes by its global's name, which is the one that a force on it has.
    const auto name = std::string_view{path}.substr(0, path.find_first_of(".["));
    const Field* own = instance_.type ? instance_.type->find_field(name) : nullptr;
    const bool is_own = own && own->section != Section::external;

    try {
        return symbols_->find(is_own ? instance_.path + '.' + path : path);
    } catch (const InputError&) {
        missed_.insert(path);
        return std::nullopt;
    }
}

} // namespace takt::web
