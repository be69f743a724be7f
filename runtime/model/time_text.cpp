#include "model/time_text.hpp"

#include "model/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace takt {
namespace {

using std::chrono::nanoseconds;

/// Holds any product of a number that is read and a unit.
__extension__ using WideCount = __int128;

struct TimeUnit {
    std::string_view name;
    std::int64_t length = 0;
};

constexpr std::int64_t one_second = 1'000'000'000;
constexpr std::int64_t one_day = 86'400 * one_second;

constexpr TimeUnit time_units[] = {
    {"d", one_day},    {"h", 3600 * one_second}, {"m", 60 * one_second},
    {"s", one_second}, {"ms", 1'000'000},        {"us", 1'000},
    {"ns", 1}};

std::optional<nanoseconds> narrow_time(WideCount count) {
    using Limits = std::numeric_limits<std::int64_t>;
    if (count < Limits::min() || count > Limits::max()) {
        return std::nullopt;
    }
    return nanoseconds{static_cast<std::int64_t>(count)};
}

/// Reads the parts of a time from left to right, and remembers whether any was missing.
class TimeReader {
public:
    TimeReader(std::string_view text, std::initializer_list<std::string_view> prefixes)
        : folded_{fold(text)}, rest_{folded_} {
        skip(" \t");
        const auto hash = rest_.find('#');
        if (hash != std::string_view::npos && std::ranges::count(prefixes, rest_.substr(0, hash))) {
            rest_.remove_prefix(hash + 1);
        }
    }

    void skip(std::string_view characters) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(characters), rest_.size()));
    }

    bool accept(std::string_view text) {
        const bool found = rest_.starts_with(text);
        rest_.remove_prefix(found ? text.size() : 0);
        return found;
    }

    void require(bool condition) { valid_ = valid_ && condition; }
    bool has_more() const { return valid_ && !rest_.empty(); }

    std::optional<nanoseconds> finish(WideCount count) {
        skip(" \t");
        return valid_ && rest_.empty() ? narrow_time(count) : std::nullopt;
    }

    WideCount number(WideCount highest) {
        require(at_digit());
        WideCount value = 0;
        while (valid_ && at_digit()) {
            value = value * 10 + take_digit();
            require(value <= highest);
        }
        return valid_ ? value : 0;
    }

    /// What follows a decimal point, in units of 1 / `whole`.
    WideCount fraction() {
        if (!accept(".")) {
            return 0;
        }

        require(at_digit());
        WideCount value = 0;
        for (WideCount place = whole / 10; at_digit(); place /= 10) {
            value += place * take_digit();
        }
        return value;
    }

    /// The length of the unit that follows.
    std::int64_t unit() {
        // Both micro signs fold to the capital mu.
        if (accept("\u039CS")) {
            return 1'000;
        }

        const auto name = rest_.substr(0, rest_.find_first_not_of("DHMSUN"));
        rest_.remove_prefix(name.size());
        for (const auto& unit : time_units) {
            if (same_name(name, unit.name)) {
                return unit.length;
            }
        }
        require(false);
        return 0;
    }

    WideCount date() {
        const std::chrono::year year{static_cast<int>(number(9999))};
        require(accept("-"));
        const std::chrono::month month{static_cast<unsigned>(number(12))};
        require(accept("-"));
        const auto date = year / month / static_cast<int>(number(31));
        require(date.ok());
        return valid_ ? WideCount{std::chrono::sys_days{date}.time_since_epoch().count()} * one_day
                      : 0;
    }

    WideCount time_of_day() {
        const auto hours = number(23);
        require(accept(":"));
        const auto minutes = hours * 60 + number(59);
        if (!accept(":")) {
            return minutes * 60 * one_second;
        }

        const auto seconds = minutes * 60 + number(59);
        return seconds * one_second + fraction() * one_second / whole;
    }

    static constexpr WideCount whole = 1'000'000'000'000'000'000;

private:
    bool at_digit() const { return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; }

    int take_digit() {
        const int digit = rest_[0] - '0';
        rest_.remove_prefix(1);
        accept("_");
        return digit;
    }

    std::string folded_;
    std::string_view rest_;
    bool valid_ = true;
};

} // namespace

std::optional<nanoseconds> parse_duration(std::string_view text) {
    TimeReader reader{text, {"T", "TIME", "LT", "LTIME"}};
    const bool negative = !reader.accept("+") && reader.accept("-");

    WideCount total = 0;
    std::int64_t previous_unit = one_day + 1;
    do {
        const auto count = reader.number(std::numeric_limits<std::uint64_t>::max());
        const auto fraction = reader.fraction();
        reader.skip(" ");
        const auto unit = reader.unit();
        reader.skip("_ \t");

        reader.require(unit < previous_unit);
        previous_unit = unit;
        total += count * unit + (fraction * unit + TimeReader::whole / 2) / TimeReader::whole;
    } while (reader.has_more());

    return reader.finish(negative ? -total : total);
}

std::optional<nanoseconds> parse_date(std::string_view text) {
    TimeReader reader{text, {"D", "DATE", "LD", "LDATE"}};
    return reader.finish(reader.date());
}

std::optional<nanoseconds> parse_time_of_day(std::string_view text) {
    TimeReader reader{text, {"TOD", "TIME_OF_DAY", "LTOD", "LTIME_OF_DAY"}};
    return reader.finish(reader.time_of_day());
}

std::optional<nanoseconds> parse_date_and_time(std::string_view text) {
    TimeReader reader{text, {"DT", "DATE_AND_TIME", "LDT", "LDATE_AND_TIME"}};
    const auto date = reader.date();
    reader.require(reader.accept("-") || reader.accept("T") || reader.accept(" "));
    return reader.finish(date + reader.time_of_day());
}

std::string format_duration(nanoseconds duration) {
    if (duration.count() == 0) {
        return "0s";
    }

    std::string text = duration.count() < 0 ? "-" : "";
    auto rest = duration.count();
    for (const auto& unit : time_units) {
        if (const auto count = rest / unit.length; count != 0) {
            text += fmt::format("{}{}", std::abs(count), unit.name);
        }
        rest %= unit.length;
    }
    return text;
}

std::string format_date(nanoseconds date) {
    const auto days = date.count() / one_day - (date.count() % one_day < 0 ? 1 : 0);
    const std::chrono::year_month_day day{std::chrono::sys_days{std::chrono::days{days}}};
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                       static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
}

std::string format_time_of_day(nanoseconds time) {
    const auto count = (time.count() % one_day + one_day) % one_day;
    const auto seconds = count / one_second;
    auto text = fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (count % one_second != 0) {
        text += fmt::format(".{:09}", count % one_second);
        text.erase(text.find_last_not_of('0') + 1);
    }
    return text;
}

std::string format_date_and_time(nanoseconds moment) {
    return format_date(moment) + "-" + format_time_of_day(moment);
}

} // namespace takt
