#include "compile/support/text_conversions.hpp"

#include "compile/support/text.hpp"
#include "model/types.hpp"
#include "model/unicode.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>

namespace takt::support {
namespace {

using std::chrono::nanoseconds;

/// Its inline storage holds any scalar, so it never allocates here.
using Buffer = fmt::memory_buffer;

constexpr std::pair<std::string_view, std::uint64_t> duration_units[] = {{"d", 86'400'000'000'000},
                                                                         {"h", 3'600'000'000'000},
                                                                         {"m", 60'000'000'000},
                                                                         {"s", 1'000'000'000},
                                                                         {"ms", 1'000'000},
                                                                         {"us", 1'000},
                                                                         {"ns", 1}};

void append_duration(Buffer& text, std::int64_t value) {
    fmt::format_to(fmt::appender{text}, "T#{}{}", value < 0 ? "-" : "", value == 0 ? "0s" : "");
    auto rest =
        value < 0 ? 0 - static_cast<std::uint64_t>(value) : static_cast<std::uint64_t>(value);
    for (const auto& [name, length] : duration_units) {
        if (rest >= length) {
            fmt::format_to(fmt::appender{text}, "{}{}", rest / length, name);
            rest %= length;
        }
    }
}

void append_moment(Buffer& text, TypeKind kind, std::int64_t value) {
    const auto day = std::chrono::floor<std::chrono::days>(
        std::chrono::floor<std::chrono::seconds>(nanoseconds{value}));
    const std::chrono::year_month_day date{std::chrono::sys_days{day}};
    const auto out = fmt::appender{text};

    fmt::format_to(out, "{}#",
                   kind == TypeKind::date          ? "D"
                   : kind == TypeKind::time_of_day ? "TOD"
                                                   : "DT");
    if (kind != TypeKind::time_of_day) {
        fmt::format_to(out, "{:04}-{:02}-{:02}{}", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()}, kind == TypeKind::date ? "" : "-");
    }
    if (kind == TypeKind::date) {
        return;
    }

    constexpr nanoseconds whole_day = std::chrono::days{1};
    const std::chrono::hh_mm_ss time{(nanoseconds{value} % whole_day + whole_day) % whole_day};
    fmt::format_to(out, "{:02}:{:02}:{:02}", time.hours().count(), time.minutes().count(),
                   time.seconds().count());
    if (time.subseconds().count() != 0) {
        fmt::format_to(out, ".{:09}", time.subseconds().count());
        while (text[text.size() - 1] == '0') {
            text.resize(text.size() - 1);
        }
    }
}

template <class Real>
void write_shortest(char* result, std::int64_t capacity, Real value) {
    *std::to_chars(result, result + capacity, value == 0 ? Real{0} : value).ptr = '\0';
}

/// Takes the parts of a text from left to right. A part that is missing reads as 0.
class Scanner {
public:
    Scanner(const char* text, std::int64_t capacity) : rest_{Text<char>::view(text, capacity)} {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
    }

    /// Letters match in either case.
    bool accept(std::string_view word) {
        const bool found = std::ranges::equal(rest_.substr(0, word.size()), word,
                                              [](char a, char b) { return upper(a) == upper(b); });
        rest_.remove_prefix(found ? word.size() : 0);
        return found;
    }

    void skip_prefix() { rest_.remove_prefix(rest_.find('#') + 1); }

    bool take_sign() { return !accept("+") && accept("-"); }

    std::uint64_t take_whole(int base = 10) {
        std::uint64_t value = 0;
        advance(std::from_chars(rest_.data(), end(), value, base).ptr);
        return value;
    }

    double take_real(std::chars_format format) {
        double value = 0;
        advance(std::from_chars(rest_.data(), end(), value, format).ptr);
        return value;
    }

    /// In nanoseconds: a number, perhaps with a fraction, and the unit after it.
    std::optional<std::uint64_t> take_span() {
        const auto whole = take_whole();
        const double fraction = rest_.starts_with('.') ? take_real(std::chars_format::fixed) : 0;

        // Backwards, so that "ms" is tried before "m".
        for (auto unit = std::rbegin(duration_units); unit != std::rend(duration_units); ++unit) {
            if (accept(unit->first)) {
                accept("_");
                return whole * unit->second + part_of(unit->second, fraction);
            }
        }
        return std::nullopt;
    }

    std::uint64_t take_time_of_day() {
        std::uint64_t seconds = 0;
        for (int part = 0; part < 3; ++part) {
            seconds = seconds * 60 + take_whole();
            accept(":");
        }
        constexpr std::uint64_t second = 1'000'000'000;
        return seconds * second +
               (rest_.starts_with('.') ? part_of(second, take_real(std::chars_format::fixed)) : 0);
    }

    std::uint64_t take_date() {
        const auto take_part = [this] {
            const auto part = static_cast<unsigned>(std::min<std::uint64_t>(take_whole(), 9999));
            accept("-");
            return part;
        };
        const std::chrono::year year{static_cast<int>(take_part())};
        const std::chrono::month month{std::min(take_part(), 99U)};
        const auto date = year / month / std::chrono::day{std::min(take_part(), 99U)};
        const auto days = date.ok() ? std::chrono::sys_days{date}.time_since_epoch().count() : 0;
        return static_cast<std::uint64_t>(days) * duration_units[0].second;
    }

private:
    static char upper(char letter) {
        return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 32) : letter;
    }

    static std::uint64_t part_of(std::uint64_t unit, double fraction) {
        return static_cast<std::uint64_t>(std::llround(fraction * static_cast<double>(unit)));
    }

    const char* end() const { return rest_.data() + rest_.size(); }
    void advance(const char* to) { rest_ = {to, end()}; }

    std::string_view rest_;
};

std::uint64_t read_magnitude(Scanner& scanner, TypeKind kind) {
    switch (kind) {
    case TypeKind::duration: {
        std::uint64_t total = 0;
        while (const auto span = scanner.take_span()) {
            total += *span;
        }
        return total;
    }
    case TypeKind::date:
        return scanner.take_date();
    case TypeKind::time_of_day:
        return scanner.take_time_of_day() % duration_units[0].second;
    case TypeKind::date_and_time: {
        const auto date = scanner.take_date();
        scanner.accept(" ");
        scanner.accept("T");
        return date + scanner.take_time_of_day();
    }
    default:
        const auto number = scanner.accept("TRUE") ? 1 : scanner.take_whole();
        const bool is_base = (number == 2 || number == 8 || number == 16) && scanner.accept("#");
        return is_base ? scanner.take_whole(static_cast<int>(number)) : number;
    }
}

} // namespace

void write_scalar(char* result, std::int64_t capacity, std::int64_t kind, std::int64_t value) {
    Buffer text;
    switch (const auto type = static_cast<TypeKind>(kind)) {
    case TypeKind::boolean:
        fmt::format_to(fmt::appender{text}, "{}", value != 0 ? "TRUE" : "FALSE");
        break;
    case TypeKind::signed_integer:
        fmt::format_to(fmt::appender{text}, "{}", value);
        break;
    case TypeKind::duration:
        append_duration(text, value);
        break;
    case TypeKind::date:
    case TypeKind::time_of_day:
    case TypeKind::date_and_time:
        append_moment(text, type, value);
        break;
    default:
        fmt::format_to(fmt::appender{text}, "{}", static_cast<std::uint64_t>(value));
    }
    Text<char>::write(result, capacity, {text.data(), text.size()});
}

void write_real(char* result, std::int64_t capacity, float value) {
    write_shortest(result, capacity, value);
}

void write_lreal(char* result, std::int64_t capacity, double value) {
    write_shortest(result, capacity, value);
}

std::int64_t read_scalar(const char* text, std::int64_t capacity, std::int64_t kind) {
    const auto type = static_cast<TypeKind>(kind);
    Scanner scanner{text, capacity};
    if (type >= TypeKind::duration) {
        scanner.skip_prefix();
    }

    const bool negative = scanner.take_sign();
    const auto magnitude = read_magnitude(scanner, type);
    return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude);
}

double read_real(const char* text, std::int64_t capacity) {
    Scanner scanner{text, capacity};
    scanner.accept("+");
    return scanner.take_real(std::chars_format::general);
}

// In the next two, one character fits a string's inline storage, so nothing is allocated.

void widen(char16_t* result, std::int64_t capacity, const char* text, std::int64_t text_capacity) {
    char16_t* const end = result + capacity;
    for (auto rest = Text<char>::view(text, text_capacity); !rest.empty();) {
        const char* const start = rest.data();
        take_character(rest);
        const auto units = to_utf16({start, rest.data()});
        if (std::ssize(units) > end - result) {
            break;
        }
        result = std::ranges::copy(units, result).out;
    }
    *result = u'\0';
}

void narrow(char* result, std::int64_t capacity, const char16_t* text, std::int64_t text_capacity) {
    char* const end = result + capacity;
    for (auto rest = Text<char16_t>::view(text, text_capacity); !rest.empty();) {
        const auto character = rest.substr(0, fitting_length(rest, 1) == 0 ? 2 : 1);
        const auto bytes = to_utf8(character);
        if (std::ssize(bytes) > end - result) {
            break;
        }
        result = std::ranges::copy(bytes, result).out;
        rest.remove_prefix(character.size());
    }
    *result = '\0';
}

} // namespace takt::support
