#include "load/file_context.hpp"

#include "base/names.hpp"

#include <fmt/core.h>

namespace takt {

bool FileContext::add_link(LinkDeclaration link) const {
    const auto [first, is_new] = link_index->emplace(fold(link.name), project.links.size());
    if (is_new) {
        project.links.push_back(std::move(link));
    } else {
        diagnostics.error(link.at, fmt::format("the link '{}' is declared twice", link.name),
                          "the first is at " + to_string(project.links[first->second].at));
    }
    return is_new;
}

} // namespace takt
