// The part of a chart's call that works out which actions are on, and runs them.
#pragma once

#include "load/lower/chart.hpp"

namespace takt::lower {

/// The hidden variables of one chart.
class ChartVariables {
public:
    ChartVariables(const Chart& chart, syntax::Pou& pou) : chart_{chart}, pou_{pou} {}

    /// These declare a BOOL or a TIME that starts at 0, and is reset to 0 when the chart restarts.
    syntax::ExpressionPtr add_flag(Position at, const std::string& name);
    syntax::ExpressionPtr add_time(Position at, const std::string& name);

    const syntax::Statements& reset_statements() const { return reset_statements_; }

private:
    const Chart& chart_;
    syntax::Pou& pou_;
    syntax::Statements reset_statements_;
};

struct StepState {
    const Chart::Step* step = nullptr;
    syntax::ExpressionPtr active;
    syntax::ExpressionPtr time;

    /// `active` at the start of this call. Null if no action needs it.
    syntax::ExpressionPtr was_active;

    syntax::ExpressionPtr entered() const;
    syntax::ExpressionPtr left() const;
};

/// `steps` is in depth-first order, and `elapsed` is the time since the previous call.
syntax::Statements lower_actions(const Chart& chart, const std::vector<StepState>& steps,
                                 const syntax::ExpressionPtr& elapsed, const syntax::Pou& pou,
                                 ChartVariables& variables);

} // namespace takt::lower
