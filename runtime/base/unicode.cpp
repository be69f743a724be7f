#include "base/unicode.hpp"

#include <clocale>
#include <cwchar>
#include <cwctype>

namespace takt {
namespace {

/// The C library's Unicode tables, whatever the user's locale is. C.UTF-8 is built into glibc.
locale_t unicode_locale() {
    static const locale_t locale = [] {
        const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
        return unicode ? unicode : newlocale(LC_CTYPE_MASK, "C", nullptr);
    }();
    return locale;
}

bool is_surrogate(char32_t character) {
    return character >= 0xD800 && character <= 0xDFFF;
}

} // namespace

char32_t take_character(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    const auto rest = text.substr(1, length - 1);
    text.remove_prefix(1);
    if (lead < 0x80) {
        return lead;
    }
    if (lead < 0xC2 || lead > 0xF4 || rest.size() != length - 1) {
        return replacement_character;
    }

    char32_t character = lead & (0x7FU >> length);
    for (const char byte : rest) {
        if ((byte & 0xC0) != 0x80) {
            return replacement_character;
        }
        character = character << 6 | (static_cast<char32_t>(byte) & 0x3F);
    }

    const char32_t lowest = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
    if (character < lowest || character > 0x10FFFF || is_surrogate(character)) {
        return replacement_character;
    }
    text.remove_prefix(rest.size());
    return character;
}

void append_utf8(std::string& text, char32_t character) {
    if (character < 0x80) {
        text += static_cast<char>(character);
        return;
    }

    const unsigned trailing = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    text += static_cast<char>((0xFF80U >> trailing) | (character >> (6 * trailing)));
    for (unsigned left = trailing; left > 0; --left) {
        text += static_cast<char>(0x80 | ((character >> (6 * (left - 1))) & 0x3F));
    }
}

std::u16string to_utf16(std::string_view text) {
    std::u16string wide;
    while (!text.empty()) {
        const char32_t character = take_character(text);
        if (character < 0x10000) {
            wide += static_cast<char16_t>(character);
        } else {
            wide += static_cast<char16_t>(0xD800 + ((character - 0x10000) >> 10));
            wide += static_cast<char16_t>(0xDC00 + (character & 0x3FF));
        }
    }
    return wide;
}

std::string to_utf8(std::u16string_view text) {
    std::string narrow;
    for (std::size_t i = 0; i < text.size(); ++i) {
        char32_t character = text[i];
        const bool starts_pair = (character & 0xFC00) == 0xD800 && i + 1 < text.size() &&
                                 (text[i + 1] & 0xFC00) == 0xDC00;
        if (starts_pair) {
            character = 0x10000 + ((character & 0x3FF) << 10) + (text[++i] & 0x3FFU);
        }
        append_utf8(narrow, is_surrogate(character) ? replacement_character : character);
    }
    return narrow;
}

char32_t to_upper(char32_t character) {
    if (character < 0x80) {
        return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
    }
    return towupper_l(character, unicode_locale());
}

bool is_letter(char32_t character) {
    return iswalpha_l(character, unicode_locale()) != 0;
}

std::size_t display_width(std::string_view text) {
    const locale_t previous = uselocale(unicode_locale());
    std::size_t width = 0;
    while (!text.empty()) {
        const int cells = wcwidth(static_cast<wchar_t>(take_character(text)));
        width += cells < 0 ? 1 : static_cast<std::size_t>(cells);
    }
    uselocale(previous);
    return width;
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const char32_t character = take_character(text);
        const bool is_space = character == '\t' || character == '\n' || character == '\r';
        const bool is_control = character < 0x20 || (character >= 0x7F && character < 0xA0);
        append_utf8(shown, is_space ? U' ' : is_control ? replacement_character : character);
    }
    return shown;
}

} // namespace takt
