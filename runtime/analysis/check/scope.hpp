// Where a piece of code stands while it is checked, and what checking an expression gives.
#pragma once

#include "analysis/check/catalog.hpp"
#include "analysis/ir/build.hpp"

namespace takt::check {

struct Scope {
    Catalog& catalog;
    Diagnostics& diagnostics;
    Unit* unit = nullptr; ///< Null in a task and in a global declaration.
    Dialect dialect = Dialect::takt;

    bool in_library() const { return unit && unit->pou->origin != syntax::Pou::Origin::user; }
};

inline Scope scope_of(Catalog& catalog, Unit& unit) {
    return {catalog, catalog.diagnostics, &unit, unit.dialect};
}

/// A checked expression. It is empty after an error, and nothing more is reported about it then.
struct Value {
    Position at;
    ir::ExpressionPtr code;

    /// The type that the user sees. `code` may be wider: as in C, arithmetic on 8 and 16 bits is
    /// done in 32, and wraps only when it is stored or passed on.
    const Type* type = nullptr;

    /// Made of plain numbers alone, so it takes the type of its context. Until then it is a LINT, a
    /// ULINT or an LREAL.
    bool loose = false;

    /// A loose 0 that stands for nothing, such as an input left out. It fits times and texts too.
    bool blank = false;

    explicit operator bool() const { return code != nullptr; }
};

inline Value value_of(Position at, ir::ExpressionPtr code, bool loose = false) {
    const Type* type = code ? code->type : nullptr;
    return {at, std::move(code), type, loose};
}

inline Value blank_value(Position at) {
    return {at, ir::zero(types::lint), &types::lint, true, true};
}

/// A checked variable, or part of one. It is empty after an error.
struct Location {
    Position at;
    ir::Place place;
    std::string name;              ///< For messages.
    const Field* field = nullptr;  ///< The innermost variable or member.
    const Field* holder = nullptr; ///< The one around that.
    Variable* variable = nullptr;  ///< If it is a whole variable.
    std::string_view read_only;    ///< Why it may not be written, if so.
    bool is_bare_address = false;

    explicit operator bool() const { return place.type != nullptr; }
};

} // namespace takt::check
