#include "base/time_text.hpp"

#include <gtest/gtest.h>

#include <random>

namespace takt {
namespace {

using namespace std::chrono_literals;

TEST(TimeText, ReadsDurations) {
    const std::pair<const char*, std::chrono::nanoseconds> cases[] = {
        {"10ms", 10ms},    {"1.5s", 1500ms},  {"250us", 250us}, {"250µs", 250us},
        {"T#1h2m", 62min}, {"time#-5S", -5s}, {"t#1d_2h", 26h}, {" 10 ms ", 10ms},
        {"T#1_000ms", 1s}, {"T#0.001s", 1ms}, {"T#90m", 90min}, {"LTIME#7ns", 7ns},
        {"T#0.1d", 144min}};
    for (const auto& [text, duration] : cases) {
        EXPECT_EQ(parse_duration(text), duration) << text;
    }
}

TEST(TimeText, RefusesWhatIsNoDuration) {
    for (const auto* text : {"", "10", "T#", "ms", "1x", "1s1h", "1s1s", "1.s", "T#106752d", "D#1s",
                             "99999999999999999999999999999999999999999999s"}) {
        EXPECT_FALSE(parse_duration(text)) << text;
    }
}

TEST(TimeText, ReadsDatesAndTimesOfDay) {
    EXPECT_EQ(parse_date("D#1970-01-02"), 24h);
    EXPECT_EQ(parse_date("1969-12-31"), -24h);
    EXPECT_EQ(parse_time_of_day("TOD#12:30"), 12h + 30min);
    EXPECT_EQ(parse_time_of_day("0:0:1.25"), 1250ms);
    EXPECT_EQ(parse_date_and_time("DT#2000-03-01-00:00:01"), 951'868'801s);

    EXPECT_FALSE(parse_date("2023-02-29"));
    EXPECT_FALSE(parse_date("2263-01-01"));
    EXPECT_FALSE(parse_time_of_day("24:00:00"));
    EXPECT_FALSE(parse_date_and_time("2000-03-01"));
}

TEST(TimeText, ReadsTheStartOfAnyTextAsFarAsItMakesSense) {
    const std::pair<const char*, std::chrono::nanoseconds> cases[] = {{"1M2.5S to go", 62'500ms},
                                                                      {"5s_1h", 1h + 5s},
                                                                      {"1s 5ms", 1s},
                                                                      {"1s500", 1s},
                                                                      {".5s", 500ms},
                                                                      {"10", 0s},
                                                                      {"soon", 0s},
                                                                      {"", 0s}};
    for (const auto& [text, duration] : cases) {
        EXPECT_EQ(leading_duration(text), duration) << text;
    }

    EXPECT_EQ(leading_date("1970-01-02 or so"), 24h);
    EXPECT_EQ(leading_date("2023-02-29"), 0s);
    EXPECT_EQ(leading_time_of_day("25:30"), 1h + 30min);
    EXPECT_EQ(leading_date_and_time("1970-01-02T6"), 30h);
}

TEST(TimeText, ReadsBackWhatItWrites) {
    EXPECT_EQ(format_duration(-(1h + 3s + 500ms)), "-1h3s500ms");
    EXPECT_EQ(format_duration(1ns - 106'751 * 24h).size(), TimeBuffer{}.size());
    EXPECT_EQ(format_date_and_time(-750ms), "1969-12-31-23:59:59.25");

    std::mt19937_64 random{1};
    for (int round = 0; round < 1000; ++round) {
        const std::chrono::nanoseconds time{static_cast<std::int64_t>(random()) >> (round % 60)};
        EXPECT_EQ(parse_duration(format_duration(time)), time);
        EXPECT_EQ(parse_date_and_time(format_date_and_time(time)), time);
    }
    EXPECT_EQ(parse_duration(format_duration(std::chrono::nanoseconds::min())),
              std::chrono::nanoseconds::min());
}

} // namespace
} // namespace takt
