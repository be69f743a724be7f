// Checks every optimisation: optimised code must leave the same memory as unoptimised code.
#include "random_program.hpp"

#include <gtest/gtest.h>

#include <cstdlib>

namespace takt::test {
namespace {

/// All memory except the in-out pin, which holds an address.
std::vector<std::byte> comparable_memory(const Rig& rig) {
    std::vector<std::byte> memory(rig.memory().begin(), rig.memory().end());
    const Field& program = rig.executable().globals.front();
    const Field& block = *program.type->find_field("block");
    std::fill_n(memory.begin() + program.offset + block.offset +
                    block.type->find_field("passed")->offset,
                sizeof(void*), std::byte{});
    return memory;
}

std::string outcome_of_scan(Rig& rig) {
    const auto fault = rig.scan();
    return fault ? to_string(rig.executable().sites.at(fault->site).at) +
                       describe(*fault, rig.executable())
                 : "";
}

TEST(Optimiser, ChangesNoResultOfARandomProgram) {
    // For a longer search: TAKT_RANDOM_PROGRAMS=1000 build/test_codegen
    const char* wanted = std::getenv("TAKT_RANDOM_PROGRAMS");
    const auto programs = wanted ? std::stoul(wanted) : 24;

    int faults = 0;
    int scans = 0;
    for (unsigned seed = 1; seed <= programs; ++seed) {
        // Every fourth is long enough to be split into pieces.
        const auto sketch = random_program(seed, seed % 4 == 0 ? 80 : 12);
        Rig plain{sketch, {BuildGoal::run_unoptimised}};
        Rig optimised{sketch};

        for (int scan = 0; scan < 30; ++scan, ++scans) {
            const auto outcome = outcome_of_scan(plain);
            ASSERT_EQ(outcome_of_scan(optimised), outcome) << "seed " << seed;
            ASSERT_TRUE(comparable_memory(optimised) == comparable_memory(plain))
                << "seed " << seed << ", scan " << scan;
            ASSERT_EQ(optimised.divisions_by_zero(), plain.divisions_by_zero()) << "seed " << seed;
            faults += outcome.empty() ? 0 : 1;
        }
    }
    EXPECT_GT(faults, 0);
    EXPECT_LT(faults, scans / 2);
}

} // namespace
} // namespace takt::test
