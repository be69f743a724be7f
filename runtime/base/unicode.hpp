// UTF-8 and UTF-16, as far as names, strings and messages need them. Any thread may call these.
#pragma once

#include <string>
#include <string_view>

namespace takt {

inline constexpr char32_t replacement_character = 0xFFFD;

/// Removes the first character from `text`, which must not be empty. A byte that starts no valid
/// sequence is removed alone, and gives the replacement character.
char32_t take_character(std::string_view& text);

void append_utf8(std::string& text, char32_t character);

std::u16string to_utf16(std::string_view text);
std::string to_utf8(std::u16string_view text);

char32_t to_upper(char32_t character);
bool is_letter(char32_t character);

/// How many terminal cells the text takes.
std::size_t display_width(std::string_view text);

/// Replaces control characters and invalid bytes, so that the text is safe to print on a terminal.
std::string printable(std::string_view text);

} // namespace takt
