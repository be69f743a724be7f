// The condition of a transition, lowered from any language.
#pragma once

#include "model/declarations.hpp"

namespace takt::lower {

struct Condition {
    syntax::Statements prelude; ///< Runs just before the value is read.
    syntax::ExpressionPtr value;
};

} // namespace takt::lower
