#include "random_program.hpp"

#include <fmt/core.h>

#include <random>

namespace takt::test {
namespace {

constexpr std::string_view number_types[] = {"SINT", "INT",   "DINT", "LINT", "USINT",
                                             "UINT", "UDINT", "WORD", "REAL", "LREAL"};

class ProgramWriter {
public:
    explicit ProgramWriter(unsigned seed) : random_{seed} {}

    /// These are the block's inputs, and plain variables in the program.
    std::string inputs() {
        std::string text = "flag1 : BOOL; ";
        for (const auto type : number_types) {
            text += fmt::format("{0}1 : {0} := {1}; ", type, below(5));
        }
        return text;
    }

    /// Each type has a plain variable, an array, and one that overlaps its neighbours in D.
    std::string variables(bool is_block) {
        std::string text = "flag0 : BOOL; timer : TON; i0, i1, i2 : INT; ";
        for (const auto type : number_types) {
            text += fmt::format("{0}0 : {0} := {1}; ", type, below(100));
            text += fmt::format("{0}s : ARRAY[-2..13] OF {0}; ", type);

            // A real could become a NaN there, whose bits may differ.
            const auto address = type.ends_with("REAL") ? "" : fmt::format(" AT D{}", below(6));
            text += fmt::format("{0}2{1} : {0}; ", type, address);
        }
        return is_block ? text : text + "block : Block; shared AT D2 : ARRAY[-2..13] OF INT;";
    }

    std::string statements(int count, int depth, bool may_call) {
        std::string text;
        for (int i = 0; i < count; ++i) {
            text += statement(depth, may_call) + "\n";
        }
        return text;
    }

private:
    std::size_t below(std::size_t limit) { return random_() % limit; }

    std::string_view one_of(std::initializer_list<std::string_view> choices) {
        return choices.begin()[below(choices.size())];
    }

    std::string_view any_type() { return number_types[below(std::size(number_types))]; }

    std::string index(int depth) {
        if (loops_ > 0 && below(4) > 0) {
            return fmt::format("i{}{}", below(loops_), one_of({"", "", " + 1", " - 2"}));
        }
        return fmt::format("TO_USINT({}) MOD {}", number("INT", depth), below(300) == 0 ? 20 : 14);
    }

    std::string variable(std::string_view type, int depth) {
        if (depth > 0 && below(3) == 0) {
            const bool is_passed = in_block_ && type == "INT" && below(2) == 0;
            return fmt::format("{}[{}]", is_passed ? "passed" : fmt::format("{}s", type),
                               index(depth - 1));
        }
        return !in_block_ && below(6) == 0 ? fmt::format("block.{}1", type)
                                           : fmt::format("{}{}", type, below(3));
    }

    std::string number(std::string_view type, int depth) {
        const bool is_real = type.ends_with("REAL");
        const auto operand = [&] { return number(type, depth - 1); };
        const auto form = depth <= 0 ? 0 : below(8);
        auto first = form < 2 ? variable(type, depth) : operand();

        switch (form) {
        case 2:
        case 3: {
            const auto symbol = is_real ? one_of({"+", "-", "*"})
                                        : one_of({"+", "-", "*", "/", "MOD", "AND", "XOR"});
            return fmt::format("({} {} {})", first, symbol,
                               below(3) == 0 ? std::to_string(below(100) + 1) : operand());
        }
        case 4:
            return fmt::format("TO_{}({})", type, number(any_type(), depth - 1));
        case 5: {
            const auto function =
                is_real ? one_of({"MIN", "MAX"}) : one_of({"MIN", "MAX", "SHL", "ROR"});
            return fmt::format("{}({}, {})", function, first, operand());
        }
        case 6: {
            const auto gate = condition(depth - 1);
            return fmt::format("SEL({}, {}, {})", gate, first, operand());
        }
        case 7:
            return fmt::format("ABS({})", first);
        default:
            return first;
        }
    }

    std::string condition(int depth) {
        const auto form = depth <= 0 ? 0 : below(4);
        if (form == 0) {
            return std::string{one_of({"flag0", "NOT flag1", "timer.Q", "D3.04", "WORD1.0"})};
        }

        const auto type = any_type();
        const auto left = form == 1 ? condition(depth - 1) : number(type, depth - 1);
        const auto symbol =
            form == 1 ? one_of({"AND", "OR", "XOR"}) : one_of({"<", ">=", "=", "<>"});
        return fmt::format("({} {} {})", left, symbol,
                           form == 1 ? condition(depth - 1) : number(type, depth - 1));
    }

    std::string loop(int depth, bool may_call) {
        const auto range = one_of({"0 TO 12", "12 TO 0 BY -3", "0 TO TO_USINT(INT0) MOD 13",
                                   "TO_USINT(INT1) MOD 3 TO 12", "0 TO TO_USINT(DINT0) / 18"});
        const auto counter = loops_++;
        auto body = statements(2, depth - 1, may_call);
        if (below(4) == 0) {
            body += fmt::format("IF {} THEN EXIT; END_IF;", condition(1));
        }
        --loops_;
        return fmt::format("FOR i{} := {} DO {} END_FOR;", counter, range, body);
    }

    std::string value(std::string_view type, int depth) {
        const auto text = number(type, depth);
        return type.ends_with("REAL") ? fmt::format("LIMIT(-1000.0, {}, 1000.0)", text) : text;
    }

    /// Each call sets other inputs, some of them from the block's own.
    std::string block_call() {
        auto text = fmt::format("block(passed := {}", one_of({"INTs", "shared"}));
        for (const auto type : number_types) {
            if (below(3) == 0) {
                text += fmt::format(", {}1 := {}", type, value(type, static_cast<int>(below(3))));
            }
        }
        const auto last = one_of({"EN", "flag1", "flag1"});
        return fmt::format("{}, {} := {});", text, last, condition(1));
    }

    std::string statement(int depth, bool may_call) {
        const auto form = below(depth > 0 ? 10 : 7);
        in_block_ = !may_call;
        if (form == 9) {
            return loop(depth, may_call);
        }
        if (form >= 7) {
            const auto head = form == 7 ? fmt::format("IF {} THEN", condition(2))
                                        : fmt::format("CASE {} OF 0, 2, 30..90:", number("INT", 1));
            const auto first = statements(1, depth - 1, may_call);
            return fmt::format("{} {} ELSE {} {};", head, first, statements(1, depth - 1, may_call),
                               form == 7 ? "END_IF" : "END_CASE");
        }
        if (form == 6) {
            return may_call && below(3) > 0
                       ? block_call()
                       : fmt::format("timer(PT := T#20ms, IN := {});", condition(1));
        }
        if (form == 5) {
            const auto target = one_of({"flag0", "flag1", "D3.04", "WORD0.9"});
            return fmt::format("{} := {};", target, condition(2));
        }

        const auto type = any_type();
        const auto target = variable(type, static_cast<int>(below(3)));
        return fmt::format("{} := {};", target, value(type, static_cast<int>(below(4))));
    }

    std::mt19937 random_;
    std::size_t loops_ = 0;
    bool in_block_ = false;
};

} // namespace

Sketch random_program(unsigned seed, int statements) {
    ProgramWriter writer{seed};
    Sketch sketch{writer.variables(false), writer.statements(statements, 2, true)};
    sketch.variables += writer.inputs();

    // Chance alone rarely gives a fault, so a third end in a loop that outgrows its array.
    if (seed % 3 == 0) {
        sketch.variables += "reach : INT;";
        sketch.body +=
            "reach := reach + 1; FOR i0 := 0 TO reach DO DINTs[i0] := INTs[i0 - 1] + i0; END_FOR;";
    }

    const auto inputs = writer.inputs();
    const auto variables = writer.variables(true);
    sketch.pous =
        fmt::format("FUNCTION_BLOCK Block VAR_IN_OUT passed : ARRAY[-2..13] OF INT; END_VAR\n"
                    "VAR_INPUT {} END_VAR VAR {} END_VAR\n{}END_FUNCTION_BLOCK",
                    inputs, variables, writer.statements(6, 2, false));
    return sketch;
}

} // namespace takt::test
