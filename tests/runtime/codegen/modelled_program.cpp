#include "modelled_program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>

namespace takt::test {
namespace {

// Every POU has the same names: the variables `i`, `n` and `own`, and the in-outs `value` and
// `cells`. Every number is a DINT, and every array has four of them.
constexpr std::string_view pou_variables =
    "VAR_IN_OUT value : DINT; cells : ARRAY[0..3] OF DINT; END_VAR "
    "VAR_INPUT i, n : DINT; own : ARRAY[0..3] OF DINT; END_VAR\n";
constexpr std::array instance_names{"first", "second", "spare"};
constexpr std::size_t instance_cells = 6;
constexpr std::size_t table_cell = instance_names.size() * instance_cells;
constexpr std::size_t global_cell = table_cell + 4;

/// Each routine may call only those before it.
enum ModelRoutine : std::size_t { bump, peek, meddle, unit_body, start, routine_count };

struct ModelFrame {
    std::int32_t* globals = nullptr;
    int* fuel = nullptr;
    std::int32_t* self = nullptr;
    std::int32_t* value = nullptr;
    std::int32_t* cells = nullptr;
};

/// A part of the program: its text, and what it does.
template <class Result>
struct Phrase {
    std::string text;
    std::function<Result(const ModelFrame&)> run;
};

using PlacePhrase = Phrase<std::int32_t*>;
using NumberPhrase = Phrase<std::int32_t>;
using StatementPhrase = Phrase<void>;

struct ModelStop {
    ModelledProgram::Outcome outcome;
};

PlacePhrase global_at(std::string name, std::size_t cell) {
    return {std::move(name), [cell](const ModelFrame& frame) { return frame.globals + cell; }};
}

PlacePhrase member_at(const PlacePhrase& instance, std::string_view name, std::size_t cell) {
    return {fmt::format("{}{}{}", instance.text, instance.text.empty() ? "" : ".", name),
            [run = instance.run, cell](const ModelFrame& frame) { return run(frame) + cell; }};
}

PlacePhrase running_instance() {
    return {"", [](const ModelFrame& frame) { return frame.self; }};
}

PlacePhrase passed_cells() {
    return {"cells", [](const ModelFrame& frame) { return frame.cells; }};
}

NumberPhrase value_at(const PlacePhrase& place) {
    return {place.text, [run = place.run](const ModelFrame& frame) { return *run(frame); }};
}

StatementPhrase joined(const std::vector<StatementPhrase>& steps) {
    std::string text;
    for (const auto& step : steps) {
        text += step.text + "\n";
    }
    return {text, [steps](const ModelFrame& frame) {
                for (const auto& step : steps) {
                    step.run(frame);
                }
            }};
}

class ModelWriter {
public:
    explicit ModelWriter(unsigned seed) : random_{seed} {}

    const StatementPhrase& write(ModelRoutine routine, std::size_t statements) {
        routine_ = routine;
        return bodies_[routine] = sequence(statements, 2);
    }

private:
    std::size_t below(std::size_t limit) { return random_() % limit; }

    /// Mostly the first one, so that it is often used while it is running.
    PlacePhrase instance(bool any = false) {
        const auto number = any || below(3) == 0 ? below(instance_names.size()) : 0;
        return global_at(instance_names[number], number * instance_cells);
    }

    PlacePhrase owner() { return below(2) == 0 ? running_instance() : instance(true); }

    PlacePhrase array() {
        switch (below(4)) {
        case 0:
            return global_at("table", table_cell);
        case 1:
            return passed_cells();
        default:
            return member_at(owner(), "own", 2);
        }
    }

    PlacePhrase plain_variable() {
        switch (below(6)) {
        case 0:
            return global_at("shared", global_cell);
        case 1:
        case 2:
            return {"value", [](const ModelFrame& frame) { return frame.value; }};
        case 3:
            return member_at(owner(), "i", 0);
        default:
            return member_at(owner(), "n", 1);
        }
    }

    PlacePhrase element(const PlacePhrase& base) {
        const auto index = !counters_.empty() && below(4) > 0
                               ? value_at(counters_[below(counters_.size())])
                               : number(below(40) == 0 ? 5 : 4, false);
        return {fmt::format("{}[{}]", base.text, index.text),
                [base = base.run, index = index.run](const ModelFrame& frame) {
                    const auto at = index(frame);
                    if (at < 0 || at > 3) {
                        throw ModelStop{ModelledProgram::Outcome::bad_index};
                    }
                    return base(frame) + at;
                }};
    }

    PlacePhrase variable() { return below(2) == 0 ? element(array()) : plain_variable(); }

    NumberPhrase number(std::int32_t limit, bool may_index = true) {
        const auto left = may_index ? variable() : plain_variable();
        const auto right = plain_variable();
        const auto extra = static_cast<std::int32_t>(below(7));
        return {fmt::format("({} + {} + {}) MOD {}", left.text, right.text, extra, limit),
                [left = left.run, right = right.run, extra, limit](const ModelFrame& frame) {
                    return (*left(frame) + *right(frame) + extra) % limit;
                }};
    }

    StatementPhrase assignment(const PlacePhrase& target) {
        const auto value = number(7);
        return {fmt::format("{} := {};", target.text, value.text),
                [target = target.run, value = value.run](const ModelFrame& frame) {
                    const auto result = value(frame);
                    *target(frame) = result;
                }};
    }

    StatementPhrase copy() {
        const bool is_instance = below(3) > 0;
        const auto to = is_instance ? instance() : array();
        const auto from = is_instance ? instance(true) : array();
        const std::size_t count = is_instance ? instance_cells : 4;
        return {fmt::format("{} := {};", to.text, from.text),
                [to = to.run, from = from.run, count](const ModelFrame& frame) {
                    const std::vector values(from(frame), from(frame) + count);
                    std::ranges::copy(values, to(frame));
                }};
    }

    StatementPhrase call() {
        const std::size_t favourite = routine_ == start ? unit_body : routine_ > peek ? peek : bump;
        const auto callee = below(2) == 0 ? favourite : below(routine_);
        if (callee == peek && routine_ == unit_body && below(3) == 0) {
            return {"Peek();", bodies_[peek].run};
        }

        const bool is_function = callee == bump || callee == meddle;
        const auto self = instance();
        const auto name = is_function ? (callee == bump ? "Bump" : "Meddle")
                                      : self.text + (callee == peek ? ".Peek" : "");
        const auto value = variable();
        const auto cells = array();
        const auto input = number(4, false);
        return {fmt::format("{}(value := {}, cells := {}, n := {});", name, value.text, cells.text,
                            input.text),
                [=, body = bodies_[callee].run](const ModelFrame& frame) {
                    std::array<std::int32_t, instance_cells> locals{};
                    const ModelFrame inner{frame.globals, frame.fuel,
                                           is_function ? locals.data() : self.run(frame),
                                           value.run(frame), cells.run(frame)};
                    inner.self[1] = input.run(frame);
                    body(inner);
                }};
    }

    StatementPhrase loop(int depth) {
        const auto counter = counters_.empty() && below(3) > 0
                                 ? member_at(running_instance(), "i", 0)
                                 : plain_variable();
        counters_.push_back(counter);
        const auto own = member_at(running_instance(), "own", 2);
        const auto body =
            below(3) == 0 ? joined({copy(), assignment(element(own))}) : sequence(2, depth - 1);
        counters_.pop_back();

        return {fmt::format("FOR {} := 0 TO 3 DO {} END_FOR;", counter.text, body.text),
                [counter = counter.run, body = body.run](const ModelFrame& frame) {
                    for (auto& count = *counter(frame) = 0; count <= 3; ++count) {
                        if (--*frame.fuel < 0) {
                            throw ModelStop{ModelledProgram::Outcome::endless};
                        }
                        body(frame);
                    }
                }};
    }

    StatementPhrase choice(int depth) {
        const auto selector = number(2);
        const auto body = sequence(1, depth - 1);
        return {fmt::format("IF {} = 0 THEN {} END_IF;", selector.text, body.text),
                [selector = selector.run, body = body.run](const ModelFrame& frame) {
                    if (selector(frame) == 0) {
                        body(frame);
                    }
                }};
    }

    StatementPhrase statement(int depth) {
        const auto form = below(depth > 0 ? 10 : 7);
        if (form >= 7) {
            return form == 7 || counters_.size() > below(3) ? choice(depth) : loop(depth);
        }

        // Only a loop without calls loses its index checks.
        if (form >= 4 && routine_ != bump && (counters_.empty() || below(2) == 0)) {
            return below(2) == 0 ? call() : joined({call(), assignment(element(passed_cells()))});
        }
        return form == 3 || form == 4 ? copy() : assignment(variable());
    }

    StatementPhrase sequence(std::size_t count, int depth) {
        std::vector<StatementPhrase> steps(count);
        std::ranges::generate(steps, [&] { return statement(depth); });
        return joined(steps);
    }

    std::mt19937 random_;
    ModelRoutine routine_ = bump;
    std::array<StatementPhrase, routine_count> bodies_;
    std::vector<PlacePhrase> counters_;
};

std::vector<std::string> names_of_cells() {
    std::vector<std::string> names;
    for (const auto* instance : instance_names) {
        for (const auto* member : {"i", "n", "own[0]", "own[1]", "own[2]", "own[3]"}) {
            names.push_back(fmt::format("{}.{}", instance, member));
        }
    }
    names.insert(names.end(), {"table[0]", "table[1]", "table[2]", "table[3]", "shared"});
    return names;
}

} // namespace

ModelledProgram modelled_program(unsigned seed) {
    ModelWriter writer{seed};
    ModelledProgram program{.globals = "first, second : Unit; spare : Unit := (i := 5); "
                                       "shared : DINT; table : ARRAY[0..3] OF DINT;",
                            .names = names_of_cells()};
    program.values.resize(program.names.size());
    program.values[2 * instance_cells] = 5;

    const auto function = [&](std::string_view name, const StatementPhrase& body) {
        program.pous +=
            fmt::format("FUNCTION {}\n{}{}END_FUNCTION\n", name, pou_variables, body.text);
    };
    function("Bump", writer.write(bump, 1));
    const auto action = writer.write(peek, 2).text;
    function("Meddle", writer.write(meddle, 2));
    program.pous += fmt::format("FUNCTION_BLOCK Unit {}{}ACTION Peek: {}END_ACTION\n"
                                "END_FUNCTION_BLOCK\n",
                                pou_variables, writer.write(unit_body, 3).text, action);

    const auto& body = writer.write(start, 6);
    function("Start", body);
    program.scan = [run = body.run](std::vector<std::int32_t>& values) {
        int fuel = 20'000;
        std::array<std::int32_t, instance_cells> locals{};
        try {
            run({values.data(), &fuel, locals.data(), &values[global_cell], &values[table_cell]});
        } catch (const ModelStop& stop) {
            return stop.outcome;
        }
        return ModelledProgram::Outcome::finished;
    };
    return program;
}

} // namespace takt::test
