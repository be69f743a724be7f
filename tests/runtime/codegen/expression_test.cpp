#include "host/allocations.hpp"
#include "rig/rig.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

struct ExpressionRow {
    std::string_view type;
    std::string_view expression;
    std::string_view value;
};

constexpr std::string_view operands = R"(
    yes : BOOL := TRUE;  no : BOOL;  zero : INT;  two : INT := 2;  seven : INT := 7;
    minus : DINT := -1;  top : INT := 32767;  bottom : DINT := -2147483648;
    lowest : LINT := -9223372036854775808;  huge : ULINT := 18446744073709551615;
    small : USINT := 200;  u : UINT := 3;  b : BYTE := 16#81;  w : WORD := 16#F00F;
    half : REAL := 0.5;  tenth : REAL := 0.1;  big : LREAL := 1.0E30;  nothing : REAL;
    t : TIME := T#1s500ms;  late : TOD := TOD#23:30:00;  moment : DT := DT#2024-02-29-12:30:15;
    s : STRING := 'pump';  longer : STRING := 'pump 2';  empty : STRING;  ws : WSTRING := "弁開";
    colour : Colour := Green;  code : Code := Code#Jam;  table : ARRAY[-1..1] OF INT := [5, 6, 7];)";

/// Assigns each expression to a variable, and runs the result with and without the optimiser.
void expect_values(std::initializer_list<ExpressionRow> rows, Dialect dialect = Dialect::takt) {
    Sketch sketch{std::string{operands}, "",
                  "TYPE Colour : (Red, Green, Blue); Code : (Fine := 0, Jam := 40); END_TYPE", "",
                  dialect};
    for (int i = 0; const auto& row : rows) {
        sketch.variables += fmt::format(" result{} : {};", i, row.type);
        sketch.body += fmt::format("result{} := {};\n", i++, row.expression);
    }

    for (const auto code : {BuildGoal::run_unoptimised, BuildGoal::run}) {
        Rig rig{sketch, {code}};
        const auto allocations = allocations_of_this_thread();
        ASSERT_FALSE(rig.scan());
        EXPECT_EQ(allocations_of_this_thread(), allocations);

        for (int i = 0; const auto& row : rows) {
            EXPECT_EQ(rig.get(fmt::format("result{}", i++)), row.value) << row.expression;
        }
    }
}

TEST(Integers, WidenTo32BitsAndWrapWhenStored) {
    expect_values({
        {"INT", "top + 1", "-32768"},
        {"DINT", "top + 1", "32768"},
        {"BOOL", "top + 1 > top", "1"},
        {"INT", "top * two / 4", "16383"},
        {"DINT", "ADD(top, 1)", "-32768"},
        {"REAL", "INT_TO_REAL(top + 1)", "-32768"},
        {"USINT", "small + 100", "44"},
        {"BOOL", "u - 4 < 0", "1"},
        {"DINT", "bottom - 1", "2147483647"},
        {"DINT", "top + 100000", "132767"},
        {"DINT", "u + seven", "10"},
        {"ULINT", "huge / 2", "9223372036854775807"},
        {"UINT", "ABS(u - 5)", "2"},
        {"INT", "2 + 3 * 4 - 2 ** 3", "6"},
    });
}

TEST(Integers, DivisionTruncatesAndNeverTraps) {
    expect_values({
        {"INT", "-seven / two", "-3"},
        {"INT", "-seven MOD two", "-1"},
        {"INT", "seven / zero", "0"},
        {"INT", "seven MOD zero", "0"},
        {"INT", "seven / 0", "0"},
        {"DINT", "bottom / minus", "-2147483648"},
        {"DINT", "bottom MOD minus", "0"},
        {"DINT", "bottom / -1", "-2147483648"},
        {"LINT", "lowest / minus", "-9223372036854775808"},
        {"TIME", "t / zero", "0"},
        {"REAL", "DIV(half, nothing)", "0"},
    });
}

TEST(Bits, ShiftRotateAndCombineInTheirOwnWidth) {
    expect_values({
        {"BYTE", "SHL(b, 1)", "2"},
        {"BYTE", "SHR(b, seven)", "1"},
        {"BYTE", "SHL(b, seven + 1)", "0"},
        {"BYTE", "SHL(b, minus)", "0"},
        {"BYTE", "ROL(b, 1)", "3"},
        {"BYTE", "ROR(IN := b, N := seven + two)", "192"},
        {"WORD", "ROL(16#8001, 1)", "3"},
        {"DWORD", "SHL(1, seven * 4)", "268435456"},
        {"WORD", "NOT w", "4080"},
        {"WORD", "w AND NOT 16#000F", "61440"},
        {"WORD", "w XOR b", "61582"},
        {"BOOL", "w.15 AND NOT w.4", "1"},
        {"BOOL", "XOR(yes, yes, yes)", "1"},
        {"BOOL", "no OR yes AND no", "0"},
    });
}

TEST(Reals, TakeTheTypeOfTheirContextAndRoundToEven) {
    expect_values({
        {"REAL", "tenth * 3.0", "0.3"},
        {"BOOL", "tenth = 0.1", "1"},
        {"LREAL", "0.1", "0.1"},
        {"REAL", "seven * 0.5", "3.5"},
        {"INT", "REAL_TO_INT(half)", "0"},
        {"INT", "REAL_TO_INT(half + 1.0)", "2"},
        {"INT", "REAL_TO_INT(-half - 2.0)", "-2"},
        {"INT", "REAL_TO_INT(2.5)", "2"},
        {"UINT", "REAL_TO_UINT(-half - 5.0)", "0"},
        {"INT", "REAL_TO_INT(half * 65538.0)", "-32767"},
        {"LINT", "LREAL_TO_LINT(big)", "9223372036854775807"},
        {"DINT", "REAL_TO_DINT(nothing / nothing)", "0"},
        {"INT", "TRUNC(-half - 2.25)", "-2"},
        {"REAL", "SQRT(half * 8.0)", "2"},
        {"REAL", "half ** two", "0.25"},
        {"LREAL", "LOG(big)", "30"},
        {"REAL", "EXP(LN(half)) + COS(nothing) + SIN(0)", "1.5"},
    });
}

TEST(Selection, WorksOnEveryKindOfValue) {
    expect_values({
        {"INT", "MAX(two, seven, 3)", "7"},
        {"REAL", "MIN(half, two)", "0.5"},
        {"INT", "LIMIT(MN := 0, IN := seven, MX := 5)", "5"},
        {"TIME", "LIMIT(T#2s, t, T#3s)", "2000"},
        {"USINT", "SEL(yes, 1, 2)", "2"},
        {"STRING", "SEL(yes, s, 'valve')", "valve"},
        {"STRING", "MAX(s, longer)", "pump 2"},
        {"INT", "MUX(two, 10, 20, 30)", "30"},
        {"INT", "MUX(seven, 10, 20, 30)", "0"},
        {"Colour", "SEL(no, Blue, Red)", "Blue"},
        {"BOOL", "GT(seven, two, zero)", "1"},
        {"BOOL", "LE(two, seven, two)", "0"},
        {"INT", "ADD_INT(1, 2)", "3"},
        {"INT", "ADD(IN1 := 1, IN3 := two)", "3"},
        {"INT", "table[minus] + UPPER_BOUND(table, 1)", "6"},
    });
}

TEST(Strings, CompareByContentAndHoldPositionsToTheText) {
    expect_values({
        {"BOOL", "s < longer", "1"},
        {"BOOL", "s = longer", "0"},
        {"BOOL", "empty < s AND empty = ''", "1"},
        {"BOOL", "s = 'pump' AND s <> 'pum'", "1"},
        {"INT", "LEN(longer)", "6"},
        {"STRING", "CONCAT(s, '-', longer)", "pump-pump 2"},
        {"STRING[3]", "s", "pum"},
        {"STRING[4]", "CONCAT(empty, '弁開')", "弁"},
        {"STRING", "LEFT(s, 2)", "pu"},
        {"STRING", "RIGHT(s, 99)", "pump"},
        {"STRING", "MID(s, 2, 2)", "um"},
        {"STRING", "MID(s, minus, 9)", ""},
        {"STRING", "INSERT(s, 'XY', 1)", "pXYump"},
        {"STRING", "DELETE(s, 2, 2)", "pp"},
        {"STRING", "REPLACE(s, 'o', 1, 2)", "pomp"},
        {"INT", "FIND(longer, 'p 2')", "4"},
        {"INT", "FIND(s, 'x')", "0"},
        {"INT", "LEN(ws)", "2"},
        {"WSTRING", "CONCAT(RIGHT(ws, 1), \"!\")", "開!"},
        {"STRING", "WSTRING_TO_STRING(ws)", "弁開"},
        {"WSTRING", "TO_WSTRING(seven)", "7"},
    });
}

TEST(Conversions, GoToAndFromText) {
    expect_values({
        {"STRING", "DINT_TO_STRING(minus)", "-1"},
        {"STRING", "TO_STRING(huge)", "18446744073709551615"},
        {"STRING", "REAL_TO_STRING(tenth)", "0.1"},
        {"STRING", "BOOL_TO_STRING(yes)", "TRUE"},
        {"STRING", "TIME_TO_STRING(t)", "T#1s500ms"},
        {"STRING", "DT_TO_STRING(moment + T#250ms)", "DT#2024-02-29-12:30:15.25"},
        {"INT", "STRING_TO_INT(' -12 bar')", "-12"},
        {"WORD", "STRING_TO_WORD('16#FF')", "255"},
        {"INT", "STRING_TO_INT(s)", "0"},
        {"REAL", "STRING_TO_REAL('1.5e2')", "150"},
        {"BOOL", "STRING_TO_BOOL('true')", "1"},
        {"TIME", "STRING_TO_TIME('T#1m2.5s')", "62500"},
        {"BOOL", "STRING_TO_DT('DT#2024-02-29-12:30:15') = moment", "1"},
        {"UINT", "WORD_BCD_TO_UINT(16#1234)", "1234"},
        {"WORD", "UINT_TO_BCD_WORD(u * 14)", "66"},
        {"INT", "BCD_TO_INT(w)", "0"},
        {"BOOL", "INT_TO_BOOL(two)", "1"},
    });
}

TEST(Times, AddScaleAndSplit) {
    expect_values({
        {"TIME", "t * two + T#1ms", "3001"},
        {"TIME", "t * half", "750"},
        {"TIME", "DIVTIME(t, 4)", "375"},
        {"TIME", "-t", "-1500"},
        {"BOOL", "late + T#1h = TOD#00:30:00", "1"},
        {"TIME", "moment - DT#2024-02-29-12:30:00", "15000"},
        {"BOOL", "DT_TO_DATE(moment) = D#2024-02-29", "1"},
        {"BOOL", "CONCAT_DATE_TOD(DT_TO_DATE(moment), DT_TO_TOD(moment)) = moment", "1"},
        {"BOOL", "CONCAT_DT(2024, 2, 29, 12, 30, 15, 0) = moment", "1"},
        {"INT", "DAY_OF_WEEK(DT_TO_DATE(moment))", "4"},
    });
}

TEST(Times, ConvertInMillisecondsOrInTheMatiecDialectSeconds) {
    expect_values({{"DINT", "TIME_TO_DINT(t)", "1500"}, {"TIME", "INT_TO_TIME(seven)", "7"}});
    expect_values({{"DINT", "TIME_TO_DINT(t)", "1"},
                   {"REAL", "TIME_TO_REAL(t)", "1.5"},
                   {"TIME", "REAL_TO_TIME(half)", "500"}},
                  Dialect::matiec);
}

TEST(DerivedTypes, KeepTheirValues) {
    expect_values({
        {"Colour", "Colour.Blue", "Blue"},
        {"BOOL", "colour = Green AND Red < colour", "1"},
        {"INT", "code + 2", "42"},
        {"INT", "TO_INT(colour)", "1"},
        {"INT(1..5)", "seven", "5"},
        {"INT(1..5)", "zero", "1"},
    });
}

} // namespace
} // namespace takt::test
