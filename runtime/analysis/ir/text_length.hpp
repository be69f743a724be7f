// Rules on the length of texts, which the checker and the compiled code must agree on. The scan
// thread may use them.
#pragma once

#include <cstdint>
#include <string_view>

namespace takt::ir {

/// A capacity that holds the text of any value of an elementary type.
inline constexpr std::int64_t longest_scalar_text = 47;

/// The length of the longest prefix of `text` that fits and does not split a character.
template <class Char>
std::size_t fitting_length(std::basic_string_view<Char> text, std::size_t capacity) {
    if (text.size() <= capacity) {
        return text.size();
    }

    const auto continues = [](Char code) {
        return sizeof(Char) == 1 ? (code & 0xC0) == 0x80 : (code & 0xFC00) == 0xDC00;
    };
    std::size_t length = capacity;
    while (length > 0 && capacity - length < 3 && continues(text[length])) {
        --length;
    }
    return length;
}

} // namespace takt::ir
