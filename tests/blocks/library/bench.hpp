// The one fixture for all blocks: calls an instance with rows of time, inputs and outputs.
#pragma once

#include "rig/rig.hpp"

namespace takt::test {

class Bench {
public:
    struct Row {
        std::chrono::nanoseconds time;
        std::string_view inputs;
        std::string_view outputs;
    };

    /// `declaration` is a type, perhaps with presets: `TON := (PT := T#30ms)`.
    explicit Bench(const std::string& declaration, Dialect dialect = Dialect::takt)
        : rig{Sketch{"it : " + declaration + ";", "it();", "", "", dialect}} {}

    /// Pins and their values are separated by spaces, and the values are written as in traces.
    void expect(std::string_view inputs, std::string_view outputs, std::initializer_list<Row> rows);

    Rig rig;
};

} // namespace takt::test
