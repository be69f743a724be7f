// The numeric functions that compiled code calls. They run on the scan thread. REAL is worked on as
// LREAL and then rounded, so the result does not depend on the C library's single precision.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace takt::support {

struct RealFunction {
    std::string_view name;
    double (*function)(double);
};

/// SIN, LN and the other standard functions of one real.
std::span<const RealFunction> real_functions();

double power(double base, double exponent);
double angle_of(double y, double x);

/// Each gives -1 for a value that it cannot convert.
std::int64_t from_bcd(std::int64_t digits);
std::int64_t to_bcd(std::int64_t number);

} // namespace takt::support
