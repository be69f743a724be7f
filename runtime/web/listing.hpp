// A body in ST or IL, split into lines and coloured spans, with the variables that each line names.
// Any thread may call it.
#pragma once

#include "web/variable_resolver.hpp"

namespace takt::web {

struct ListedLine {
    struct Span {
        std::string_view style; ///< "plain", "keyword", "literal", "comment" or "variable".
        std::string text;
        std::optional<Symbol> variable;
    };

    std::vector<Span> spans;
};

std::vector<ListedLine> list_text(std::string_view text, const VariableResolver& resolver);

} // namespace takt::web
