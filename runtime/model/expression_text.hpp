// An expression as Structured Text, to show what a pin is wired to, or its initial value. Any
// thread may call it.
#pragma once

#include "model/syntax.hpp"

namespace takt {

std::string expression_text(const syntax::Expression& expression);

} // namespace takt
