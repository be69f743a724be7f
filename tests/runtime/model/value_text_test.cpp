#include "base/input_error.hpp"
#include "model/value_text.hpp"

#include <gtest/gtest.h>

#include <random>

namespace takt {
namespace {

const Type colour{.kind = TypeKind::enumeration,
                  .name = "Colour",
                  .size = 2,
                  .element = &types::int_,
                  .enumerators = {{"Red", -1}, {"Green", 5}}};
const Type percent{
    .kind = TypeKind::signed_integer, .name = "INT(0..100)", .size = 2, .subrange = Bounds{0, 100}};
const Type three_bytes{.kind = TypeKind::string, .name = "STRING[3]", .size = 4};

struct Spelling {
    const Type* type;
    std::string_view text;
    std::string_view result;
};

TEST(ValueText, ReadsEverySpellingAndWritesOne) {
    const Spelling spellings[] = {
        {&types::boolean, "true", "1"},
        {&types::boolean, "FALSE", "0"},
        {&types::boolean, "1.0", "1"},
        {&types::sint, "-128", "-128"},
        {&types::int_, "+1_000", "1000"},
        {&types::int_, "50.00", "50"},
        {&types::word, "16#FFFF", "65535"},
        {&types::byte, "2#1010", "10"},
        {&types::lint, "-9223372036854775808", "-9223372036854775808"},
        {&types::ulint, "18446744073709551615", "18446744073709551615"},
        {&types::real, "0.200000003", "0.2"},
        {&types::real, "-0.0", "0"},
        {&types::real, "80.0", "80"},
        {&types::real, "-nan", "nan"},
        {&types::lreal, "1.5E+20", "1.5e+20"},
        {&types::time, "1500", "1500"},
        {&types::time, "T#2s", "2000"},
        {&types::time, "-0.25", "-0.25"},
        {&types::time, "1ns", "0.000001"},
        {&types::date, "D#2024-02-29", "2024-02-29"},
        {&types::time_of_day, "12:30:15", "12:30:15"},
        {&types::date_and_time, "2024-02-29 12:30:15", "2024-02-29-12:30:15"},
        {&types::string, "''", ""},
        {&types::wstring, "水位 high", "水位 high"},
        {&three_bytes, "abc", "abc"},
        {&colour, "colour#RED", "Red"},
        {&colour, "5", "Green"},
        {&percent, "100", "100"},
    };

    for (const auto& [type, text, result] : spellings) {
        EXPECT_EQ(format_value(*type, parse_value(*type, text).data()), result) << text;
    }
}

TEST(ValueText, RefusesWhatDoesNotFitAndSaysWhatWould) {
    const Spelling refusals[] = {
        {&types::boolean, "2", "0, 1, FALSE or TRUE"},
        {&types::sint, "128", "-128 to 127"},
        {&types::uint, "-1", "0 to 65535"},
        {&types::ulint, "18446744073709551616", "0 to 18446744073709551615"},
        {&types::int_, "1.5", "whole number"},
        {&types::int_, "", "whole number"},
        {&types::real, "1e39", "out of range"},
        {&types::real, "1,5", "12.5"},
        {&types::time, "soon", "T#1.5s"},
        {&types::date, "2023-02-29", "2024-02-29"},
        {&three_bytes, "abcd", "holds 3"},
        {&colour, "Blue", "Red, Green"},
        {&percent, "101", "0 to 100"},
    };

    for (const auto& [type, text, hint] : refusals) {
        try {
            parse_value(*type, text);
            ADD_FAILURE() << type->name << " took " << text;
        } catch (const InputError& error) {
            EXPECT_NE(std::string_view{error.what()}.find(hint), std::string::npos) << error.what();
        }
    }
}

TEST(ValueText, RandomBitsReadBackExactly) {
    std::mt19937_64 random{1};
    for (const Type* type :
         {&types::real, &types::lreal, &types::dint, &types::ulint, &types::time}) {
        for (int round = 0; round < 2000; ++round) {
            const auto bits = integer_bytes(static_cast<std::int64_t>(random()), type->size);
            if (const auto text = format_value(*type, bits.data()); text != "nan") {
                ASSERT_TRUE(parse_value(*type, text) == bits) << type->name << " " << text;
            }
        }
    }
}

} // namespace
} // namespace takt
