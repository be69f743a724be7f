// What the loader of one file needs: the project to add to, the diagnostics and the dialect.
#pragma once

#include "base/diagnostics.hpp"
#include "model/project.hpp"

namespace takt {

struct FileContext {
    Project& project;
    Diagnostics& diagnostics;
    Dialect dialect = Dialect::takt;

    /// `list` is the variable list or resource that declares the variable.
    syntax::Global& add_global(syntax::Variable variable, std::string list = {}) const {
        variable.section = Section::global;
        project.globals.push_back({std::move(variable), std::move(list), dialect});
        return project.globals.back();
    }
};

} // namespace takt
