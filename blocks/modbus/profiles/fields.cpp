#include "modbus/profiles/fields.hpp"

#include "base/decode.hpp"
#include "base/names.hpp"
#include "base/number_text.hpp"

#include <cmath>
#include <fmt/core.h>
#include <sstream>

namespace takt::modbus::profile {
namespace {

bool is_whole_within(std::optional<double> number, unsigned low, unsigned high) {
    return number && *number == std::floor(*number) && *number >= low && *number <= high;
}

} // namespace

std::optional<double> parse_number(std::string_view text) {
    text = trim(text);
    if (same_name(text, "TRUE") || same_name(text, "FALSE")) {
        return same_name(text, "TRUE") ? 1 : 0;
    }
    for (const std::string_view prefix : {"16#", "0x", "0X"}) {
        if (text.starts_with(prefix)) {
            const auto whole = number_from<std::uint64_t>(text.substr(prefix.size()), 16);
            return whole ? std::optional{static_cast<double>(*whole)} : std::nullopt;
        }
    }

    const auto slash = text.find('/');
    auto number = number_from<double>(trim(text.substr(0, slash)));
    if (number && slash != std::string_view::npos) {
        *number /= number_from<double>(trim(text.substr(slash + 1))).value_or(0);
    }
    return number && std::isfinite(*number) ? number : std::nullopt;
}

std::vector<std::string> split_words(std::string_view text) {
    std::istringstream stream{std::string{text}};
    std::vector<std::string> words;
    for (std::string word; stream >> word;) {
        words.push_back(word);
    }
    return words;
}

const xml::Attribute* Fields::find(std::string_view name) {
    known_.emplace_back(name);
    return element_.attribute(name);
}

void Fields::require(std::string_view name, std::string_view example) {
    if (!has(name)) {
        error(name, fmt::format("<{}> has no '{}'", element_.name, name),
              fmt::format("add one such as {}=\"{}\"", name, example));
    }
}

std::string Fields::text(std::string_view name) {
    const auto* attribute = find(name);
    return attribute != nullptr ? attribute->value() : std::string{};
}

std::string Fields::identifier(std::string_view name) {
    return has(name) ? attributes_.name(name) : std::string{};
}

std::optional<double> Fields::number(std::string_view name) {
    const auto value = parse_number(text(name));
    if (has(name) && !value) {
        error(name, fmt::format("'{}' must be a number", name), "such as 12, -0.5, 16#FF or 1/10");
    }
    return value;
}

std::optional<unsigned> Fields::whole(std::string_view name, unsigned low, unsigned high) {
    const auto value = has(name) ? attributes_.integer(name, -1, low, high) : -1;
    return value < 0 ? std::nullopt : std::optional{static_cast<unsigned>(value)};
}

std::chrono::nanoseconds Fields::duration(std::string_view name) {
    constexpr std::chrono::nanoseconds none{};
    return has(name) ? attributes_.duration(name, none, none, std::chrono::hours{24}) : none;
}

std::optional<Bounds> Fields::range(std::string_view name, unsigned high) {
    const auto value = text(name);
    const auto dash = value.find('-');
    const auto first = parse_number(value.substr(0, dash));
    const auto last = dash == std::string::npos ? first : parse_number(value.substr(dash + 1));

    if (is_whole_within(first, 0, high) && is_whole_within(last, 0, high) && *first <= *last) {
        return Bounds{static_cast<std::int64_t>(*first), static_cast<std::int64_t>(*last)};
    }
    if (has(name)) {
        error(name, fmt::format("'{}' must be a number or a range within 0-{}", name, high),
              "write the lower end first, as in 1-7");
    }
    return std::nullopt;
}

std::optional<std::size_t> Fields::choice(std::string_view name,
                                          const std::vector<std::string>& choices) {
    return has(name) ? attributes_.choice(name, choices) : std::nullopt;
}

void Fields::error(std::string_view name, std::string message, std::string hint) {
    const auto* attribute = element_.attribute(name);
    const auto at = attribute != nullptr ? attribute->value_at() : element_.at;
    diagnostics_.error(at, std::move(message), std::move(hint));
}

void Fields::refuse_others() {
    std::ranges::sort(known_);
    known_.erase(std::ranges::unique(known_).begin(), known_.end());
    const xml::Attributes checked{element_, diagnostics_, known_};
}

} // namespace takt::modbus::profile
