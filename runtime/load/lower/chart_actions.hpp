// The part of a chart's call that works out which actions are on, and runs them.
#pragma once

#include "load/lower/chart.hpp"

namespace takt::lower {

/// The hidden variables of one chart.
class ChartMemory {
public:
    ChartMemory(const Chart& chart, syntax::Pou& pou) : chart_{chart}, pou_{pou} {}

    /// A BOOL or a TIME that starts as 0, and is that again after a restart.
    syntax::ExpressionPtr add_flag(Position at, const std::string& name);
    syntax::ExpressionPtr add_time(Position at, const std::string& name);

    const syntax::Statements& clearing() const { return clearing_; }

private:
    const Chart& chart_;
    syntax::Pou& pou_;
    syntax::Statements clearing_;
};

struct StepState {
    const Chart::Step* step = nullptr;
    syntax::ExpressionPtr active;
    syntax::ExpressionPtr time;
    syntax::ExpressionPtr was_active; ///< At the start of this call. Null if no action asks.

    syntax::ExpressionPtr entered() const;
    syntax::ExpressionPtr left() const;
};

/// `steps` is in the order of the walk, and `elapsed` is the time since the previous call.
syntax::Statements lower_actions(const Chart& chart, const std::vector<StepState>& steps,
                                 const syntax::ExpressionPtr& elapsed, const syntax::Pou& pou,
                                 ChartMemory& memory);

} // namespace takt::lower
