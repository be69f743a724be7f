// Finds the variables that a body names, as seen from one instance. One thread uses each.
#pragma once

#include "model/symbols.hpp"

#include <unordered_set>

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

    /// A miss compares the name with all others, and a body may call one function thousands of
    /// times.
    mutable std::unordered_set<std::string> missed_;
};

} // namespace takt::web
