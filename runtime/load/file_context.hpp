// Where the contents of the file that is being loaded go.
#pragma once

#include "base/diagnostics.hpp"
#include "model/project.hpp"

namespace takt {

struct FileContext {
    Project& project;
    Diagnostics& diagnostics;
    Dialect dialect = Dialect::takt;

    /// `list` is the variable list or resource that holds it.
    syntax::Global& add_global(syntax::Variable variable, std::string list = {}) const {
        variable.section = Section::global;
        project.globals.push_back({std::move(variable), std::move(list), dialect});
        return project.globals.back();
    }
};

} // namespace takt
