#include "analysis/check/tables/entries.hpp"

#include "base/names.hpp"

#include <fmt/core.h>

namespace takt::check {

Variable* Pou::find(std::string_view name) const {
    const auto found = by_name.find(fold(name));
    return found == by_name.end() ? nullptr : found->second;
}

void report_duplicate(Diagnostics& diagnostics, std::string_view name, Position again,
                      Position first) {
    diagnostics.error(again, fmt::format("'{}' is declared twice", name),
                      fmt::format("the first is at {}; rename one of them", to_string(first)));
}

} // namespace takt::check
