// A text that is one number and nothing else. Any thread may call this.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace takt {

/// Nothing if any text is left over, or the number does not fit. An integer may be given a base.
template <class Number, class... Base>
std::optional<Number> number_from(std::string_view text, Base... base) {
    Number number{};
    const auto [stop, error] = std::from_chars(text.begin(), text.end(), number, base...);
    return error == std::errc{} && stop == text.end() ? std::optional{number} : std::nullopt;
}

} // namespace takt
