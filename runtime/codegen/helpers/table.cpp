#include "codegen/helpers/table.hpp"

#include "codegen/helpers/bcd.hpp"
#include "codegen/helpers/task_run.hpp"
#include "codegen/helpers/text.hpp"
#include "codegen/helpers/text_conversions.hpp"

#include <cmath>
#include <vector>

namespace takt::helpers {
namespace {

template <class Signature>
Helper helper(std::string name, Signature* function) {
    return {std::move(name), reinterpret_cast<std::uintptr_t>(function)};
}

template <class Char>
void add_text_helpers(std::vector<Helper>& table, const std::string& prefix) {
    table.insert(table.end(), {
                                  helper(prefix + "copy", Text<Char>::copy),
                                  helper(prefix + "length", Text<Char>::length),
                                  helper(prefix + "compare", Text<Char>::compare),
                                  helper(prefix + "find", Text<Char>::find),
                                  helper(prefix + "left", Text<Char>::left),
                                  helper(prefix + "right", Text<Char>::right),
                                  helper(prefix + "mid", Text<Char>::mid),
                                  helper(prefix + "concat", Text<Char>::concat),
                                  helper(prefix + "insert", Text<Char>::insert),
                                  helper(prefix + "replace", Text<Char>::replace),
                                  helper(prefix + "erase", Text<Char>::erase),
                              });
}

std::vector<Helper> make_table() {
    std::vector<Helper> table{
        helper("fault_index", fault_index),
        helper("check_watchdog", check_watchdog),
        helper("count_division_by_zero", count_division_by_zero),
        helper("call_native", call_native),

        // A REAL is computed as an LREAL and then rounded, so that the result does not depend on
        // the C library's single-precision functions.
        helper(
            "ln", +[](double x) { return std::log(x); }),
        helper(
            "log", +[](double x) { return std::log10(x); }),
        helper(
            "exp", +[](double x) { return std::exp(x); }),
        helper(
            "sin", +[](double x) { return std::sin(x); }),
        helper(
            "cos", +[](double x) { return std::cos(x); }),
        helper(
            "tan", +[](double x) { return std::tan(x); }),
        helper(
            "asin", +[](double x) { return std::asin(x); }),
        helper(
            "acos", +[](double x) { return std::acos(x); }),
        helper(
            "atan", +[](double x) { return std::atan(x); }),
        helper(
            "atan2", +[](double y, double x) { return std::atan2(y, x); }),
        helper(
            "power", +[](double base, double exponent) { return std::pow(base, exponent); }),

        helper("from_bcd", from_bcd),
        helper("to_bcd", to_bcd),
        helper("write_scalar", write_scalar),
        helper("write_hexadecimal", write_hexadecimal),
        helper("write_real", write_real),
        helper("write_lreal", write_lreal),
        helper("read_scalar", read_scalar),
        helper("read_real", read_real),
        helper("widen", widen),
        helper("narrow", narrow),
    };
    add_text_helpers<char>(table, "string.");
    add_text_helpers<char16_t>(table, "wstring.");
    return table;
}

} // namespace

std::span<const Helper> all() {
    static const auto table = make_table();
    return table;
}

} // namespace takt::helpers
