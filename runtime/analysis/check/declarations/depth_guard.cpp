#include "analysis/check/declarations/depth_guard.hpp"

#include "analysis/limits.hpp"

#include <fmt/core.h>

namespace takt::check {

DepthGuard::DepthGuard(Tables& tables, Position at) : depth_{tables.resolution_depth} {
    ++depth_;
    if (too_deep()) {
        tables.diagnostics.error(
            at,
            fmt::format("declarations build on each other more than {} levels deep",
                        compile_limits::declaration_depth),
            "this is the limit on declaration depth; flatten the types");
    }
}

bool DepthGuard::too_deep() const {
    return depth_ > compile_limits::declaration_depth;
}

} // namespace takt::check
