// An expression as Structured Text, to label the pin that it is wired to. Any thread may call it.
#pragma once

#include "model/syntax.hpp"

namespace takt::web {

std::string expression_text(const syntax::Expression& expression);

} // namespace takt::web
