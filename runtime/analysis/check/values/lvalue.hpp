// The result of checking a variable or a part of one: its place, and whether it may be written.
#pragma once

#include "analysis/check/tables/entries.hpp"
#include "analysis/check/values/value.hpp"

namespace takt::check {

/// An Lvalue is empty after an error.
struct Lvalue {
    ir::Place place;
    std::string name;              ///< For messages.
    const Field* field = nullptr;  ///< The innermost variable or member.
    const Field* holder = nullptr; ///< The variable or member that contains `field`.
    Variable* variable = nullptr;  ///< Null unless this is a whole variable.
    std::string_view read_only;    ///< The reason why it may not be written, or empty.
    bool is_bare_address = false;  ///< An address such as D100, used without a declaration.

    Position at() const { return place.at; }
    explicit operator bool() const { return place.type != nullptr; }
};

inline constexpr std::string_view status_is_read_only =
    "the A area is socket status, which only takt sets";

/// The whole of a resolved variable.
Lvalue lvalue_of(Position at, Variable& variable);

Lvalue member_of(Lvalue base, const Field& member);

/// The current value, or the value of a constant.
Value read(const Lvalue& lvalue);

} // namespace takt::check
