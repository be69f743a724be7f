// A body in ST or IL, cut into lines and coloured spans, with the variables that each line names.
// Any thread may call it.
#pragma once

#include "web/scope.hpp"

namespace takt::web {

struct ListedLine {
    struct Span {
        std::string_view style; ///< "plain", "keyword", "literal", "comment" or "variable".
        std::string text;
        std::optional<Symbol> variable;
    };

    std::vector<Span> spans;
};

std::vector<ListedLine> list_text(std::string_view text, const Scope& scope);

} // namespace takt::web
