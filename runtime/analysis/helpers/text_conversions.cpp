#include "analysis/helpers/text_conversions.hpp"

#include "analysis/helpers/text.hpp"
#include "base/names.hpp"
#include "base/time_text.hpp"
#include "base/unicode.hpp"
#include "model/types.hpp"

#include <charconv>

namespace takt::support {
namespace {

using std::chrono::nanoseconds;

struct TimeForm {
    std::string_view prefix;
    std::string_view (*write)(TimeBuffer&, nanoseconds);
    nanoseconds (*read)(std::string_view);
};

/// Null for a type that is no time.
const TimeForm* time_form_of(TypeKind kind) {
    // In the order of TypeKind.
    static constexpr TimeForm forms[] = {{"T#", write_duration, leading_duration},
                                         {"D#", write_date, leading_date},
                                         {"TOD#", write_time_of_day, leading_time_of_day},
                                         {"DT#", write_date_and_time, leading_date_and_time}};
    const bool is_time = kind >= TypeKind::duration && kind <= TypeKind::date_and_time;
    return is_time ? &forms[static_cast<int>(kind) - static_cast<int>(TypeKind::duration)]
                   : nullptr;
}

template <class Integer>
void write_integer(char* result, std::int64_t capacity, Integer value) {
    std::array<char, longest_scalar_text> digits{};
    Text<char>::write(result, capacity,
                      {digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr});
}

template <class Real>
void write_shortest(char* result, std::int64_t capacity, Real value) {
    *std::to_chars(result, result + capacity, value == 0 ? Real{0} : value).ptr = '\0';
}

std::string_view after_indent(const char* text, std::int64_t capacity) {
    const auto all = Text<char>::view(text, capacity);
    return all.substr(std::min(all.find_first_not_of(" \t"), all.size()));
}

bool take_mark(std::string_view& text, char mark) {
    const bool found = text.starts_with(mark);
    text.remove_prefix(found ? 1 : 0);
    return found;
}

/// 0 if there are no digits.
std::uint64_t take_digits(std::string_view& text, int base) {
    std::uint64_t value = 0;
    text = {std::from_chars(text.begin(), text.end(), value, base).ptr, text.end()};
    return value;
}

std::uint64_t leading_integer(std::string_view text) {
    const auto number = same_name(text.substr(0, 4), "TRUE") ? 1 : take_digits(text, 10);
    const bool is_base = (number == 2 || number == 8 || number == 16) && take_mark(text, '#');
    return is_base ? take_digits(text, static_cast<int>(number)) : number;
}

} // namespace

void write_scalar(char* result, std::int64_t capacity, std::int64_t kind, std::int64_t value) {
    const auto type = static_cast<TypeKind>(kind);
    if (const auto* form = time_form_of(type)) {
        TimeBuffer buffer;
        Text<char>::write(result, capacity, form->prefix, form->write(buffer, nanoseconds{value}));
    } else if (type == TypeKind::boolean) {
        Text<char>::write(result, capacity, value != 0 ? "TRUE" : "FALSE");
    } else if (type == TypeKind::signed_integer) {
        write_integer(result, capacity, value);
    } else {
        write_integer(result, capacity, static_cast<std::uint64_t>(value));
    }
}

void write_real(char* result, std::int64_t capacity, float value) {
    write_shortest(result, capacity, value);
}

void write_lreal(char* result, std::int64_t capacity, double value) {
    write_shortest(result, capacity, value);
}

std::int64_t read_scalar(const char* text, std::int64_t capacity, std::int64_t kind) {
    const auto type = static_cast<TypeKind>(kind);
    auto rest = after_indent(text, capacity);
    if (type >= TypeKind::duration) {
        rest.remove_prefix(rest.find('#') + 1);
    }

    const bool negative = !take_mark(rest, '+') && take_mark(rest, '-');
    const auto* form = time_form_of(type);
    const auto magnitude =
        form ? static_cast<std::uint64_t>(form->read(rest).count()) : leading_integer(rest);
    return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude);
}

double read_real(const char* text, std::int64_t capacity) {
    auto rest = after_indent(text, capacity);
    take_mark(rest, '+');

    double value = 0;
    std::from_chars(rest.begin(), rest.end(), value);
    return value;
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
