#include "load/lower/chart.hpp"

#include "base/names.hpp"
#include "load/build.hpp"
#include "load/lower/chart_actions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace takt::lower {
namespace {

using syntax::ExpressionPtr;
using syntax::Statements;

class ChartLowering {
public:
    ChartLowering(Chart& chart, syntax::Pou& pou, Diagnostics& diagnostics)
        : chart_{chart}, pou_{pou}, diagnostics_{diagnostics}, variables_{chart, pou} {}

    Statements run() && {
        declare_steps();
        resolve_transitions();

        const auto started = variables_.add_flag(chart_.at, "started");
        const auto elapsed = variables_.add_time(chart_.at, "elapsed");
        auto body = measure_elapsed(started, elapsed);
        if (chart_.origin == Chart::Origin::codesys) {
            body.push_back(build::when(started, evolve(elapsed)));
            run_step_actions(body);
        } else {
            build::append(body, evolve(elapsed));
        }

        body.push_back(build::assign(started, build::boolean(chart_.at, true)));
        build::append(body, lower_actions(chart_, steps_depth_first(), elapsed, pou_, variables_));
        return apply_control_flags(std::move(body));
    }

private:
    /// A transition, with its step names resolved to indexes.
    struct ResolvedTransition {
        const Chart::Transition* transition = nullptr;
        std::vector<std::size_t> from;
        std::vector<std::size_t> to;
        ExpressionPtr fires;
    };

    void declare_steps() {
        std::set<std::string> taken;
        for (const auto& variable : pou_.variables) {
            taken.insert(fold(variable.name));
        }
        for (const auto& action : pou_.actions) {
            taken.insert(fold(action.name));
        }

        for (auto& step : chart_.steps) {
            const auto [first, is_new] = index_of_.emplace(fold(step.name), steps_.size());
            if (is_new) {
                // Editors let a step share its name with a variable, an action or a nested step.
                step.variable = taken.contains(first->first)
                                    ? fmt::format("__{}step_{}", chart_.name_prefix, step.name)
                                    : step.name;
                declare_step(step);
            } else {
                diagnostics_.error(step.at,
                                   fmt::format("the step '{}' is declared twice", step.name),
                                   "the first is at " + to_string(steps_[first->second].step->at));
            }
        }

        if (std::ranges::none_of(chart_.steps, &Chart::Step::initial)) {
            diagnostics_.error(chart_.at, "the chart has no initial step",
                               "mark the step that is active at the start");
        }
    }

    void declare_step(const Chart::Step& step) {
        const auto variable = build::add_local(pou_, step.at, step.variable, "SFC_STEP");
        if (step.initial) {
            const syntax::StructValue active{{{step.at, "X", build::boolean(step.at, true)}}};
            pou_.variables.back().initial = make_expression(step.at, active);
        }

        steps_.push_back({&step, build::member(variable, "X"), build::member(variable, "T")});
        if (!step.associations.empty() || !step.on_entry.empty() || !step.on_exit.empty()) {
            steps_.back().was_active = variables_.add_flag(step.at, step.name + "_was_active");
        }
    }

    std::vector<std::size_t> resolve(const std::vector<Chart::StepName>& names) {
        std::vector<std::size_t> indexes;
        for (const auto& name : names) {
            if (const auto found = index_of_.find(fold(name.text)); found != index_of_.end()) {
                indexes.push_back(found->second);
            } else if (diagnostics_.error_count() <= Diagnostics::capacity) {
                std::vector<std::string> known;
                std::ranges::transform(chart_.steps, std::back_inserter(known), &Chart::Step::name);
                diagnostics_.error(name.at, fmt::format("unknown step '{}'", name.text),
                                   did_you_mean(name.text, known));
            }
        }
        return indexes;
    }

    void resolve_transitions() {
        for (const auto& transition : chart_.transitions) {
            ResolvedTransition resolved{&transition, resolve(transition.from),
                                        resolve(transition.to)};
            if (!resolved.from.empty()) {
                resolved.fires = variables_.add_flag(transition.at, "transition" + transition.id);
                transitions_.push_back(std::move(resolved));
            }
        }
    }

    Statements measure_elapsed(const ExpressionPtr& started, const ExpressionPtr& elapsed) {
        const auto at = chart_.at;
        const auto last_call = variables_.add_time(at, "last_call");
        const auto now = make_expression(at, syntax::Call{build::name(at, "__NOW")});
        const auto difference = build::binary(now, syntax::BinaryOperator::subtract, last_call);
        return {build::when(started, {build::assign(elapsed, difference)}),
                build::assign(last_call, now)};
    }

    /// All transitions are tested before any fires, so a token moves one step in a call.
    Statements evolve(const ExpressionPtr& elapsed) {
        Statements body;
        for (const auto& state : steps_) {
            const auto later = build::binary(state.time, syntax::BinaryOperator::add, elapsed);
            if (state.was_active) {
                body.push_back(build::assign(state.was_active, state.active));
            }
            body.push_back(build::when(state.active, {build::assign(state.time, later)}));
        }

        // In most calls no transition fires, and then a single test skips all the firing code.
        const auto any_fires = variables_.add_flag(chart_.at, "fires");
        body.push_back(build::assign(any_fires, build::boolean(chart_.at, false)));
        test_transitions(body, any_fires);
        body.push_back(build::when(any_fires, fire_transitions()));
        return body;
    }

    Statements fire_transitions() const {
        Statements body;
        for (const bool activates : {false, true}) {
            for (const auto& resolved : transitions_) {
                Statements firing;
                for (const auto step : activates ? resolved.to : resolved.from) {
                    set_step(firing, steps_[step], activates, activates);
                }
                if (activates) {
                    firing.push_back(
                        build::assign(resolved.fires, build::boolean(resolved.fires->at, false)));
                }
                body.push_back(build::when(resolved.fires, std::move(firing)));
            }
        }
        return body;
    }

    static void set_step(Statements& body, const StepState& state, bool active, bool clears_time) {
        body.push_back(build::assign(state.active, build::boolean(state.step->at, active)));
        if (clears_time) {
            body.push_back(build::assign(state.time, build::duration(state.step->at, {})));
        }
    }

    void test_transitions(Statements& body, const ExpressionPtr& any_fires) {
        auto by_priority = transitions_;
        std::ranges::stable_sort(by_priority, {}, [](const ResolvedTransition& resolved) {
            return resolved.transition->priority.value_or(UINT64_MAX);
        });

        // A transition with a priority consumes the tokens of its steps, so that transitions which
        // are tested later do not fire.
        std::map<std::size_t, ExpressionPtr> tokens;
        for (const auto& resolved : by_priority) {
            const auto& transition = *resolved.transition;
            const auto no = build::boolean(transition.at, false);
            std::vector<ExpressionPtr> sources;
            const auto yes = build::boolean(transition.at, true);
            Statements on_firing{build::assign(resolved.fires, yes), build::assign(any_fires, yes)};
            for (const auto step : resolved.from) {
                auto& token = tokens[step];
                if (!token && transition.priority) {
                    token = variables_.add_flag(transition.at, steps_[step].step->name + "_token");
                    body.push_back(build::assign(token, steps_[step].active));
                }
                if (transition.priority) {
                    on_firing.push_back(build::assign(token, no));
                }
                sources.push_back(token ? token : steps_[step].active);
            }

            auto test = transition.prelude;
            test.push_back(build::when(transition.condition, std::move(on_firing)));
            body.push_back(build::when(build::join(syntax::BinaryOperator::logical_and, sources),
                                       std::move(test)));
        }
    }

    void run_step_actions(Statements& body) const {
        for (const auto& state : steps_) {
            if (!state.step->on_exit.empty()) {
                body.push_back(build::when(state.left(), state.step->on_exit));
            }
        }
        for (const auto& state : steps_) {
            if (!state.step->on_entry.empty()) {
                body.push_back(build::when(state.entered(), state.step->on_entry));
            }
        }
        for (const auto& state : steps_) {
            if (!state.step->while_active.empty()) {
                body.push_back(build::when(state.active, state.step->while_active));
            }
        }
    }

    /// The steps in depth-first order from the initial ones, and then those that cannot be reached.
    std::vector<StepState> steps_depth_first() const {
        std::vector<std::vector<std::size_t>> successors(steps_.size());
        for (const auto& resolved : transitions_) {
            for (const auto step : resolved.from) {
                successors[step].insert(successors[step].end(), resolved.to.begin(),
                                        resolved.to.end());
            }
        }

        std::vector<std::size_t> pending;
        for (const bool initial : {false, true}) {
            for (auto step = steps_.size(); step-- > 0;) {
                if (steps_[step].step->initial == initial) {
                    pending.push_back(step);
                }
            }
        }

        std::vector<StepState> ordered;
        std::vector<bool> is_visited(steps_.size());
        while (!pending.empty()) {
            const auto step = pending.back();
            pending.pop_back();
            if (!is_visited[step]) {
                is_visited[step] = true;
                ordered.push_back(steps_[step]);
                pending.insert(pending.end(), successors[step].rbegin(), successors[step].rend());
            }
        }
        return ordered;
    }

    Statements apply_control_flags(Statements body) const {
        if (chart_.pause) {
            body = {build::when(build::inverse(chart_.pause), std::move(body))};
        }
        if (chart_.restart) {
            auto restart = variables_.reset_statements();
            for (const auto& state : steps_) {
                set_step(restart, state, state.step->initial, true);
            }
            body.insert(body.begin(), build::when(chart_.restart, std::move(restart)));
        }
        return body;
    }

    Chart& chart_;
    syntax::Pou& pou_;
    Diagnostics& diagnostics_;
    ChartVariables variables_;
    std::vector<StepState> steps_;
    std::map<std::string, std::size_t> index_of_;
    std::vector<ResolvedTransition> transitions_;
};

} // namespace

Statements lower_chart(Chart& chart, syntax::Pou& pou, Diagnostics& diagnostics) {
    return ChartLowering{chart, pou, diagnostics}.run();
}

} // namespace takt::lower
