// Lowers what is drawn in LD or FBD to statements. docs/plcopen.md gives the order of evaluation.
// One thread at a time.
#pragma once

#include "load/lower/condition.hpp"
#include "load/st/context.hpp"
#include "model/diagram.hpp"

#include <unordered_map>

namespace takt::lower {

/// A drawing, with what its elements mean.
struct Network {
    /// How a block is called.
    enum class Form {
        instance,
        function, ///< A user's, which may have outputs besides its result.
        standard_function,
        operation, ///< A standard function with made-up pin names, so their order counts.
        code,      ///< A box of Structured Text.
    };

    struct Node {
        /// The variable or expression of the element, or what a block calls.
        syntax::ExpressionPtr expression;
        double order = 0; ///< Its executionOrderId.
        Form form = Form::instance;
        std::size_t in_out_count = 0; ///< These pins are the last of both its inputs and outputs.
        syntax::Statements code;
        std::vector<diagram::Wire> connector; ///< Of a continuation: the wire that it stands for.
        std::optional<std::size_t> owner; ///< Of a variable that is written at a pin: whose pin.
    };

    diagram::Diagram drawing;
    std::vector<Node> nodes; ///< One for each element.

    /// Goes into the names of its hidden variables, to keep apart those of a POU's several bodies.
    std::string scope;

    /// The wires whose values an element passes on.
    const std::vector<diagram::Wire>& feed(std::size_t element) const;
};

/// The blocks, sinks, labels and jumps in the order in which they have their turn.
std::vector<std::size_t> evaluation_order(const Network& network, bool as_in_file);

class NetworkLowering {
public:
    /// Adds the hidden variables to `pou`.
    NetworkLowering(const Network& network, syntax::Pou& pou, const st::Context& context);

    /// What arrives at an input. The blocks and edge triggers behind it are not part of the result:
    /// they join the statements that `finish` returns. The element itself then has no turn.
    Condition condition_at(std::size_t element, std::size_t input);

    syntax::Statements finish();

private:
    struct Value {
        syntax::ExpressionPtr expression;
        std::size_t height = 1;
        bool is_power = false; ///< It came through a contact, a coil or a junction.
    };

    /// What has been read for one sink or block. Where contacts are read once, all share one.
    struct Reading {
        std::string reader;
        bool is_condition = false;
        syntax::Statements* out = nullptr;

        /// Every element that was pulled, with what a contact or a variable gives by itself.
        std::unordered_map<std::size_t, syntax::ExpressionPtr> pulled;
        std::unordered_map<std::size_t, Value> values;
    };

    struct State {
        enum class Progress { waiting, pulling, done };

        Progress progress = Progress::waiting;
        std::size_t uses = 0;
        std::vector<bool> output_is_used;

        /// Of a function: where the variable of each output is in the POU's variables.
        std::unordered_map<std::size_t, std::size_t> variables;
    };

    using Wires = std::vector<diagram::Wire>;

    // Wires and sinks, in network.cpp.
    const diagram::Element& element(std::size_t index) const;
    Reading& reading_for(std::size_t reader, Reading& fresh);
    void foresee_rereading(const std::vector<std::size_t>& readers);
    bool may_descend(std::size_t index);
    void pull(const Wires& wires, Reading& reading);
    Value value_of(const Wires& wires, Reading& reading);
    Value value_of(const diagram::Wire& wire, Reading& reading);
    Value passed_through(std::size_t index, Reading& reading);
    Value behind_contact(std::size_t index, Reading& reading);
    std::string hidden_name(std::size_t index, std::string_view part) const;
    syntax::ExpressionPtr modified(syntax::ExpressionPtr value, diagram::Modifier modifier,
                                   std::size_t index, std::string_view part);
    void run_sink(std::size_t index);
    syntax::Statement store(std::size_t index, syntax::ExpressionPtr value);

    // Blocks, in network_blocks.cpp.
    void run_block(std::size_t index);
    std::vector<syntax::Argument> arguments_of(std::size_t index, Reading& reading);
    void call_function(std::size_t index, std::vector<syntax::Argument> arguments);
    void call_without_pin_names(std::size_t index, std::vector<syntax::Argument> arguments);
    syntax::ExpressionPtr output_of(std::size_t index, std::size_t output, Reading& reading);
    syntax::ExpressionPtr plain_output(std::size_t index, std::size_t output, Reading& reading);
    syntax::ExpressionPtr output_variable(std::size_t index, std::size_t output);
    std::size_t eno_of(std::size_t index) const;
    syntax::ExpressionPtr guard_of(const Wires& wires, Reading& reading);

    const Network& network_;
    syntax::Pou& pou_;
    st::Context context_;
    std::vector<State> states_;
    syntax::Statements statements_;
    Reading shared_;
    std::size_t depth_ = 0;
    std::size_t reads_ = 0;
    bool is_over_limit_ = false;
};

} // namespace takt::lower
