// What every language gives for the condition of a transition.
#pragma once

#include "model/declarations.hpp"

namespace takt::lower {

struct Condition {
    syntax::Statements prelude; ///< To be run just before the value is read.
    syntax::ExpressionPtr value;
};

} // namespace takt::lower
