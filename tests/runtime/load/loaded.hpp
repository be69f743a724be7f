// Loads a text as a user's file, and shows what came of it.
#pragma once

#include "load/load.hpp"

namespace takt::test {

struct Loaded {
    explicit Loaded(std::string_view bytes, const std::string& path = "test.xml",
                    const LoadOptions& options = {})
        : project{load_project_text(path, bytes, diagnostics, options)} {}

    /// One line for each: "3:14: message | hint".
    std::string messages() const;

    Diagnostics diagnostics;
    Project project;
};

/// With all brackets written out, and times in nanoseconds: `(a + (b * TIME#1000))`.
std::string show(const syntax::ExpressionPtr& expression);

std::string repeat(std::string_view text, std::size_t count);

} // namespace takt::test
