#include "bench.hpp"

#include <gtest/gtest.h>

#include <iterator>
#include <sstream>

namespace takt::test {
namespace {

std::vector<std::string> words_of(std::string_view text) {
    std::istringstream stream{std::string{text}};
    return {std::istream_iterator<std::string>{stream}, {}};
}

} // namespace

void Bench::expect(std::string_view inputs, std::string_view outputs,
                   std::initializer_list<Row> rows) {
    const auto input_pins = words_of(inputs);
    for (int number = 1; const auto& row : rows) {
        const auto values = words_of(row.inputs);
        for (std::size_t i = 0; i < input_pins.size(); ++i) {
            rig.set("it." + input_pins[i], values.at(i));
        }
        ASSERT_FALSE(rig.scan_at(row.time));

        std::vector<std::string> seen;
        for (const auto& pin : words_of(outputs)) {
            seen.push_back(rig.get("it." + pin));
        }
        EXPECT_EQ(seen, words_of(row.outputs)) << outputs << " in row " << number;
        ++number;
    }
}

} // namespace takt::test
