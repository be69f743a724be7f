#include "analysis/helpers/numbers.hpp"

#include <cmath>

namespace takt::support {

std::span<const RealFunction> real_functions() {
    static constexpr RealFunction all[] = {
        {"LN", [](double x) { return std::log(x); }},
        {"LOG", [](double x) { return std::log10(x); }},
        {"EXP", [](double x) { return std::exp(x); }},
        {"SIN", [](double x) { return std::sin(x); }},
        {"COS", [](double x) { return std::cos(x); }},
        {"TAN", [](double x) { return std::tan(x); }},
        {"ASIN", [](double x) { return std::asin(x); }},
        {"ACOS", [](double x) { return std::acos(x); }},
        {"ATAN", [](double x) { return std::atan(x); }},
    };
    return all;
}

double power(double base, double exponent) {
    return std::pow(base, exponent);
}

double angle_of(double y, double x) {
    return std::atan2(y, x);
}

std::int64_t from_bcd(std::int64_t digits) {
    std::int64_t number = 0;
    for (int shift = 60; shift >= 0; shift -= 4) {
        const std::int64_t digit = (digits >> shift) & 0xF;
        if (digit > 9) {
            return -1;
        }
        number = number * 10 + digit;
    }
    return number;
}

std::int64_t to_bcd(std::int64_t number) {
    if (number < 0 || number > 9'999'999'999'999'999) {
        return -1;
    }

    std::uint64_t digits = 0;
    for (int shift = 0; number > 0; shift += 4, number /= 10) {
        digits |= static_cast<std::uint64_t>(number % 10) << shift;
    }
    return static_cast<std::int64_t>(digits);
}

} // namespace takt::support
