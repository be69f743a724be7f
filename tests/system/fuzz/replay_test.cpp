// Replays the seeds, and the inputs with which the fuzzer has found a fault.
#include "fuzz/targets.hpp"
#include "host/temp_folder.hpp"

#include <gtest/gtest.h>

#include <filesystem>

namespace takt::fuzz {
namespace {

TEST(FuzzTargets, SurviveEveryKeptInput) {
    for (const auto& target : targets) {
        int inputs = 0;
        for (const auto& file : std::filesystem::directory_iterator{
                 std::filesystem::path{TAKT_FUZZ_INPUTS} / target.name}) {
            EXPECT_NO_THROW(target.feed(test::read_file(file.path()))) << file.path();
            ++inputs;
        }
        EXPECT_GT(inputs, 0) << target.name;
    }
}

} // namespace
} // namespace takt::fuzz
