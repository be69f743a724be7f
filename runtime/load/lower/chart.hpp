// A sequential function chart, written or drawn, and its lowering to statements. docs/plcopen.md
// tells what one call of a chart does. One thread at a time.
#pragma once

#include "model/declarations.hpp"

namespace takt::lower {

struct Chart {
    enum class Qualifier {
        non_stored,
        reset,
        set,
        limited,
        delayed,
        pulse,
        pulse_on_entry,
        pulse_on_exit,
        stored_delayed,
        delayed_stored,
        stored_limited,
        always, ///< In every call, whichever steps are active. Only lowering uses it.
    };

    /// A step's use of an action.
    struct Association {
        Position at;
        std::string name; ///< As written. Those of one name control one action.
        syntax::ExpressionPtr target;
        bool is_variable = false; ///< The target is a BOOL, and not an action to call.
        Qualifier qualifier = Qualifier::non_stored;
        syntax::ExpressionPtr duration;
    };

    struct Step {
        Position at;
        std::string name;
        bool initial = false;
        std::vector<Association> associations;

        /// What CODESYS attaches to the step itself.
        syntax::Statements on_entry;
        syntax::Statements while_active;
        syntax::Statements on_exit;

        std::string variable; ///< Its SFC_STEP; set by lowering.
    };

    struct StepName {
        Position at;
        std::string text;
    };

    struct Transition {
        Position at;
        std::string id;
        std::vector<StepName> from;
        std::vector<StepName> to;
        std::optional<std::uint64_t> priority;
        syntax::Statements prelude;
        syntax::ExpressionPtr condition;
    };

    /// Whose rules of evolution it follows.
    enum class Origin {
        written, ///< Actions run in the order of their declarations.
        drawn,   ///< Actions run in the order of a walk from the initial steps.
        codesys, ///< Actions run by name, and the initial steps have a call to themselves.
    };

    Position at;
    Origin origin = Origin::written;
    std::string scope; ///< Goes into the names of its hidden variables.
    std::vector<Step> steps;
    std::vector<Transition> transitions;

    /// CODESYS: while these hold, the chart goes back to its start, and stands still. May be null.
    syntax::ExpressionPtr restart;
    syntax::ExpressionPtr pause;
};

/// Sets the qualifier from its letters, of which none mean N, and checks that it has a duration if
/// it needs one.
void set_qualifier(Chart::Association& association, std::string_view letters,
                   Diagnostics& diagnostics);

/// Adds the steps and the hidden state to the variables of `pou`, whose actions must all be listed.
syntax::Statements lower_chart(Chart& chart, syntax::Pou& pou, Diagnostics& diagnostics);

} // namespace takt::lower
