// Every kind of operand in every kind of place: the checker must refuse it with a message, or the
// code generator must be able to compile it.
#include "rig/rig.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace takt::test {
namespace {

constexpr std::string_view operand_kinds[] = {
    "b", "i",  "u",  "wd",    "r",   "s",   "ws", "tm",  "dt1", "c", "sub",
    "a", "st", "fb", "W0.00", "D10", "Top", "1",  "1.5", "'x'", "F", "Colour",
};

constexpr std::string_view statement_forms[] = {
    "i := {0}.x;",
    "{0}.x := 1;",
    "b := {0}.0;",
    "i := {0}[1];",
    "i := a[{0}];",
    "{0}();",
    "i := {0}(1);",
    "{0} := {0};",
    "{0} := -{0};",
    "{0} := NOT {0};",
    "{0} := {0} / {0};",
    "b := {0} < {0};",
    "{0} := MAX({0}, {0});",
    "{0} := MUX(i, {0}, {0});",
    "{0} := SHL({0}, {0});",
    "{0} := MOVE(EN := b, IN := {0});",
    "s := TO_STRING({0});",
    "fb(IN := {0}, ET => {0});",
    "IF {0} THEN b := TRUE; END_IF;",
    "CASE {0} OF 1: b := TRUE; END_CASE;",
    "FOR {0} := {0} TO {0} BY {0} DO EXIT; END_FOR;",
};

Sketch sketch_of(const std::vector<std::string>& statements) {
    Sketch sketch{
        "b : BOOL; i : INT := 1; u : ULINT; wd : WORD; r : REAL; s : STRING; ws : WSTRING;"
        "tm : TIME; dt1 : DT; c : Colour; sub : INT(1..3); a : ARRAY[0..1] OF INT;"
        "st : Pair; fb : TON; END_VAR VAR CONSTANT Top : INT := 1;",
        "",
        "TYPE Colour : (Red, Blue); Pair : STRUCT x, y : INT; END_STRUCT; END_TYPE "
        "FUNCTION F : INT VAR_INPUT x : INT; END_VAR F := x; END_FUNCTION"};
    for (const auto& statement : statements) {
        sketch.body += statement + "\n";
    }
    return sketch;
}

TEST(Combinations, AreRefusedWithAMessageOrCompile) {
    std::vector<std::string> accepted;
    for (const auto form : statement_forms) {
        std::vector<std::string> statements;
        std::ranges::transform(operand_kinds, std::back_inserter(statements), [&](auto operand) {
            return fmt::format(fmt::runtime(form), operand);
        });

        // The body starts on the second line.
        const auto diagnostics = diagnose(sketch_of(statements));
        for (const auto& refusal : diagnostics.all()) {
            statements.at(refusal.line - 2).clear();
        }
        std::erase(statements, "");
        std::ranges::move(statements, std::back_inserter(accepted));
    }

    EXPECT_GT(accepted.size(), 100U);
    EXPECT_LT(accepted.size(), std::size(statement_forms) * std::size(operand_kinds) / 2);
    EXPECT_NO_THROW(Rig{sketch_of(accepted)});
}

} // namespace
} // namespace takt::test
