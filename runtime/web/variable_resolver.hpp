// Finds the variables that a body names, as seen from one instance. One thread at a time.
#pragma once

#include "model/symbols.hpp"

#include <unordered_set>

namespace takt::web {

class VariableResolver {
public:
    /// Without an instance, names are resolved as in a task, which sees only the globals.
    explicit VariableResolver(const Symbols& symbols, Symbol instance = {})
        : symbols_{&symbols}, instance_{std::move(instance)} {}

    /// Returns nothing if `path` is not a variable, or has no value between scans.
    std::optional<Symbol> find(const std::string& path) const;

private:
    const Symbols* symbols_;
    Symbol instance_;

    /// Caches failed lookups. Each one compares the name with all others to make a suggestion, and
    /// a body may call one function thousands of times.
    mutable std::unordered_set<std::string> unknown_paths_;
};

} // namespace takt::web
