// Finds the variables that a body names, as seen from one instance. Any thread may use it.
#pragma once

#include "model/symbols.hpp"

namespace takt::web {

class Scope {
public:
    /// Without an instance it is a task's, which sees only the globals.
    explicit Scope(const Symbols& symbols, Symbol instance = {})
        : symbols_{&symbols}, instance_{std::move(instance)} {}

    /// Nothing if `path` is no variable, or has no value between scans.
    std::optional<Symbol> find(const std::string& path) const;

private:
    const Symbols* symbols_;
    Symbol instance_;
};

} // namespace takt::web
