#include "web/variable_resolver.hpp"

#include "base/input_error.hpp"

namespace takt::web {

std::optional<Symbol> VariableResolver::find(const std::string& path) const {
    if (path.empty() || unknown_paths_.contains(path)) {
        return std::nullopt;
    }

    // An external variable uses the name of its global, because a force on it has that name.
    const auto name = std::string_view{path}.substr(0, path.find_first_of(".["));
    const Field* own = instance_.type ? instance_.type->find_field(name) : nullptr;
    const bool is_own = own && own->section != Section::external;

    try {
        return symbols_->find(is_own ? instance_.path + '.' + path : path);
    } catch (const InputError&) {
        unknown_paths_.insert(path);
        return std::nullopt;
    }
}

} // namespace takt::web
