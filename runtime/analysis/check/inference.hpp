// Infers the type of a variable that is read before it is assigned, as on a feedback wire.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// Checks the statement that first assigns the variable, ahead of its turn, to learn the type.
/// While that check runs, the variable reads as an omitted value.
void infer_ahead(CheckContext& context, Variable& variable, Position used_at);

} // namespace takt::check
