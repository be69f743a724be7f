// Limits how deeply declarations may depend on each other, so that resolving them cannot overflow
// the stack.
#pragma once

#include "analysis/check/context.hpp"

namespace takt::check {

/// Counts one level of depth while it exists. Reports an error if that level exceeds the limit.
class DepthGuard {
public:
    DepthGuard(Tables& tables, Position at);
    ~DepthGuard() { --depth_; }
    DepthGuard(const DepthGuard&) = delete;
    DepthGuard& operator=(const DepthGuard&) = delete;

    bool too_deep() const;

private:
    unsigned& depth_;
};

} // namespace takt::check
