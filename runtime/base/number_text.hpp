// Parses a text that consists of exactly one number. Any thread may call this.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace takt {

/// Returns nothing if text is left over or the number does not fit. `base` is optional, and only
/// for integers.
template <class Number, class... Base>
std::optional<Number> number_from(std::string_view text, Base... base) {
    Number number{};
    const auto [stop, error] = std::from_chars(text.begin(), text.end(), number, base...);
    return error == std::errc{} && stop == text.end() ? std::optional{number} : std::nullopt;
}

} // namespace takt
