// Cuts Structured Text into tokens. It reports nothing: what it cannot read becomes a token that
// the parser refuses. Any thread may call it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace takt::st {

struct Token {
    enum class Kind : std::uint8_t {
        end,
        name,
        keyword, ///< One that is never a name. Most, such as STEP or TASK, are names to the lexer.
        symbol,
        address, ///< `%IX0.1`
        number,
        time,   ///< `T#1s`, or a date or time of day.
        prefix, ///< The `INT#` of `INT#5`, or the `Colour#` of `Colour#Red`.
        string,
        stray_character,
        unclosed, ///< The opening of a string, comment or pragma that has no end.
    };

    std::string_view text;
    std::uint32_t offset = 0;
    Kind kind = Kind::end;
    bool starts_line = false;

    /// Whether it is this symbol, or this word in any letter case. `word` is in upper case.
    bool is(std::string_view word) const;
    bool is_word() const { return kind == Kind::name || kind == Kind::keyword; }
};

/// All views are of the text that was given.
struct Tokens {
    std::vector<Token> tokens; ///< The last is of Kind::end.
    std::vector<std::string_view> comments;

    /// Pragmas that would change what the program does: C code and conditional compilation.
    std::vector<std::string_view> active_pragmas;
};

Tokens tokenize(std::string_view text);

bool is_keyword(std::string_view word);

/// Whether the text is one name, and no keyword.
bool is_name(std::string_view text);

/// "TIME", "DATE", "TOD" or "DT" for what may stand before the `#` of such a literal, or else "".
std::string_view time_type_of(std::string_view prefix);

} // namespace takt::st
