// A sequential function chart, textual or graphical, and its lowering to statements.
// docs/plcopen.md tells what one call of a chart does. One thread at a time.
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
        always, ///< On in every call, whichever steps are active. Only lowering uses it.
    };

    /// A step's use of an action.
    struct Association {
        Position at;
        std::string name; ///< As written. Associations with the same name control one action.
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

        /// The step's own actions, which only CODESYS has.
        syntax::Statements on_entry;
        syntax::Statements while_active;
        syntax::Statements on_exit;

        std::string variable; ///< The name of its SFC_STEP variable; set by lowering.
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

    /// Where the chart comes from, which decides its rules of evolution.
    enum class Origin {
        textual,   ///< Actions run in the order of their declarations.
        graphical, ///< Actions run in depth-first order from the initial steps.
        codesys,   ///< Actions run sorted by name. The first call stays in the initial steps.
    };

    Position at;
    Origin origin = Origin::textual;
    std::string name_prefix; ///< Part of the names of the chart's hidden variables.
    std::vector<Step> steps;
    std::vector<Transition> transitions;

    /// CODESYS's flags, either of which may be null. While `restart` is TRUE the chart returns to
    /// its initial steps, and while `pause` is TRUE it does not run.
    syntax::ExpressionPtr restart;
    syntax::ExpressionPtr pause;
};

/// Sets the qualifier from its letters, where no letters mean N. Reports a missing duration.
void set_qualifier(Chart::Association& association, std::string_view letters,
                   Diagnostics& diagnostics);

/// Adds the steps and the hidden state to the variables of `pou`, which must already have all its
/// actions.
syntax::Statements lower_chart(Chart& chart, syntax::Pou& pou, Diagnostics& diagnostics);

} // namespace takt::lower
