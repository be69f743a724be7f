// Seeded random programs that come with their own interpreter, which shares no code with takt. They
// copy running instances, call actions from outside, and pass the same variable by several names.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace takt::test {

struct ModelledProgram {
    enum class Outcome { finished, bad_index, endless };

    std::string body = "Start(value := shared, cells := table);"; ///< Of the program.
    std::string pous;
    std::string globals;

    /// Every variable that lasts from scan to scan, with its value in the model.
    std::vector<std::string> names;
    std::vector<std::int32_t> values;

    /// Runs one scan on `values`.
    std::function<Outcome(std::vector<std::int32_t>&)> scan;
};

ModelledProgram modelled_program(unsigned seed);

} // namespace takt::test
