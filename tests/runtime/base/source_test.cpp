#include "base/source.hpp"

#include <gtest/gtest.h>

namespace takt {
namespace {

TEST(Position, CountsColumnsInCharactersHoweverLongTheLine) {
    constexpr std::uint32_t length = 2047;
    std::string text = "é\n";
    for (std::uint32_t count = 0; count < length; ++count) {
        text += "水";
    }

    const Source source{"one line.xml", text};
    for (std::uint32_t column = 1; column <= length + 1; ++column) {
        ASSERT_EQ((Position{&source, 3 * column}.column()), column);
    }
    EXPECT_EQ(to_string({&source, 10'000}), "one line.xml:2:2048");
}

} // namespace
} // namespace takt
