#include "codegen/helpers/bcd.hpp"

namespace takt::helpers {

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

} // namespace takt::helpers
