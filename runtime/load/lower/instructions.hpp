// Instruction List, and its lowering to statements. The current result has no variable: it stays an
// expression for as long as possible, and is then stored in a wire. One thread at a time.
#pragma once

#include "load/lower/condition.hpp"

namespace takt::lower {

struct Instruction {
    enum class Kind {
        label,
        load,
        store,
        set,
        reset,
        invert,
        operate,   ///< `ADD x`
        open,      ///< `ADD(`, or `ADD( x`
        close,     ///< `)`
        apply,     ///< `LIMIT x, 10`: a function whose first argument is the current result.
        set_input, ///< `CU Counter`: sets that input of an instance, and calls it.
        call,
        jump,
        return_from_body,
    };

    Position at;
    Kind kind = Kind::label;
    std::string name; ///< Of the label, the function or the input.
    syntax::BinaryOperator op{};
    bool negated = false;     ///< The modifier N.
    bool conditional = false; ///< The modifier C.
    std::vector<syntax::ExpressionPtr> operands;
};

/// The value is the current result at the end if `wants_result`, and otherwise null.
Condition lower_instructions(const std::vector<Instruction>& instructions, bool wants_result,
                             syntax::Pou& pou, Diagnostics& diagnostics);

} // namespace takt::lower
