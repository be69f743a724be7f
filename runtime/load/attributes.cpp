#include "load/attributes.hpp"

#include "base/decode.hpp"
#include "base/names.hpp"
#include "base/number_text.hpp"
#include "base/time_text.hpp"
#include "load/st/lexer.hpp"

#include <fmt/core.h>

namespace takt::xml {
namespace {

/// "a, b or c"
std::string alternatives(const std::vector<std::string>& words) {
    std::string text;
    for (std::size_t i = 0; i < words.size(); ++i) {
        text += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + words[i];
    }
    return text;
}

std::string suggestion(std::string_view written, const std::vector<std::string>& known) {
    const auto hint = did_you_mean(written, known);
    return hint.empty() && !known.empty() ? "expected " + alternatives(known) : hint;
}

void refuse_attribute(const Attribute& attribute, const Element& element,
                      const std::vector<std::string>& known, Diagnostics& diagnostics) {
    diagnostics.error(attribute.at(),
                      fmt::format("<{}> has no attribute '{}'", element.name, attribute.name),
                      suggestion(attribute.name, known));
}

} // namespace

Attributes::Attributes(const Element& element, Diagnostics& diagnostics,
                       const std::vector<std::string>& known,
                       const std::vector<std::string>& required)
    : element_{element}, diagnostics_{diagnostics} {
    for (const auto& attribute : element.attributes) {
        const auto match = std::ranges::find_if(
            known, [&](const std::string& name) { return same_name(name, attribute.name); });
        if (match != known.end() && element.attribute(*match) != &attribute) {
            diagnostics.error(attribute.at(), fmt::format("'{}' is given twice", *match));
        } else if (match == known.end() && !known.empty()) {
            refuse_attribute(attribute, element, known, diagnostics);
        }
    }

    for (const auto& name : required) {
        require(name, known);
    }
}

void Attributes::require(const std::string& name, const std::vector<std::string>& known) {
    const auto* attribute = element_.attribute(name);
    if (attribute && !attribute->value().empty()) {
        return;
    }

    const auto misspelt = std::ranges::find_if(element_.attributes, [&](const Attribute& other) {
        const auto is_it = [&](const std::string& each) { return same_name(each, other.name); };
        return !did_you_mean(other.name, {name}).empty() && std::ranges::none_of(known, is_it);
    });
    if (attribute || misspelt == element_.attributes.end()) {
        diagnostics_.error(attribute ? attribute->at() : element_.at,
                           fmt::format("<{}> needs a value for '{}'", element_.name, name),
                           fmt::format("add {}=\"...\"", name));
        substitutes_.emplace_back(name, nullptr);
        return;
    }

    if (known.empty()) {
        refuse_attribute(*misspelt, element_, {name}, diagnostics_);
    }
    substitutes_.emplace_back(name, &*misspelt);
}

std::string Attributes::name(std::string_view attribute) const {
    const auto* found = given(attribute);
    auto text = found ? found->value() : "";
    if (found && (!st::is_name(text) || text.starts_with("__"))) {
        diagnostics_.error(found->value_at(), fmt::format("'{}' cannot be a name", text),
                           st::is_keyword(text)
                               ? "it is a keyword of Structured Text"
                               : "a name has letters, digits and '_', and starts with a letter");
    }
    return text;
}

std::int64_t Attributes::integer(std::string_view attribute, std::int64_t fallback,
                                 std::int64_t lowest, std::int64_t highest) const {
    const auto* found = given(attribute);
    if (!found) {
        return fallback;
    }

    const auto text = fold(found->value());
    const std::size_t prefix = text.starts_with("16#") ? 3 : text.starts_with("0X") ? 2 : 0;
    const auto value = number_from<std::int64_t>(text.substr(prefix), prefix ? 16 : 10);
    if (value && *value >= lowest && *value <= highest) {
        return *value;
    }

    refuse(*found, fmt::format("a whole number from {} to {}", lowest, highest));
    return fallback;
}

std::chrono::nanoseconds Attributes::duration(std::string_view attribute,
                                              std::chrono::nanoseconds fallback,
                                              std::chrono::nanoseconds shortest,
                                              std::chrono::nanoseconds longest) const {
    const auto* found = given(attribute);
    if (!found) {
        return fallback;
    }

    const auto text = found->value();
    const auto value = parse_duration(text);
    if (value && *value >= shortest && *value <= longest) {
        return *value;
    }

    const bool lacks_unit = !value && parse_duration(text + "ms");
    refuse(*found,
           fmt::format("a duration from {} to {}", format_duration(shortest),
                       format_duration(longest)),
           lacks_unit ? fmt::format("add a unit: {}ms", text)
                      : "write it like 10ms, 1.5s or 250us");
    return fallback;
}

bool Attributes::boolean(std::string_view attribute, bool fallback) const {
    const auto text = element_.value(attribute);
    if (text == "0" || text == "1") {
        return text == "1";
    }

    const auto index = choice(attribute, {"true", "false"});
    return index ? *index == 0 : fallback;
}

std::optional<std::size_t> Attributes::choice(std::string_view attribute,
                                              const std::vector<std::string>& choices) const {
    const auto* found = given(attribute);
    if (!found) {
        return std::nullopt;
    }

    const auto text = found->value();
    for (std::size_t index = 0; index < choices.size(); ++index) {
        if (same_name(text, choices[index])) {
            return index;
        }
    }
    refuse(*found, alternatives(choices), did_you_mean(text, choices));
    return std::nullopt;
}

const Attribute* Attributes::given(std::string_view attribute) const {
    for (const auto& [name, substitute] : substitutes_) {
        if (name == attribute) {
            return substitute;
        }
    }
    return element_.attribute(attribute);
}

void Attributes::refuse(const Attribute& attribute, std::string_view wanted,
                        std::string hint) const {
    diagnostics_.error(
        attribute.value_at(),
        fmt::format("'{}' must be {}, not '{}'", attribute.name, wanted, attribute.value()),
        std::move(hint));
}

void refuse_element(const Element& element, const Element& parent,
                    const std::vector<std::string>& known, Diagnostics& diagnostics) {
    diagnostics.error(element.at,
                      fmt::format("<{}> has no element <{}>", parent.name, element.name),
                      suggestion(element.name, known));
}

void refuse_text(const Element& element, Diagnostics& diagnostics, std::string_view hint) {
    const auto& source = *element.at.source;
    for (const auto& text : element.texts) {
        if (const auto words = trim(text.raw); !words.empty()) {
            const auto offset = static_cast<std::uint32_t>(words.data() - source.text().data());
            diagnostics.error({&source, offset}, fmt::format("<{}> takes no text", element.name),
                              std::string{hint});
        }
    }
}

void require_empty(const Element& element, Diagnostics& diagnostics) {
    refuse_text(element, diagnostics, "settings are written as attributes");
    for (const auto& child : element.children) {
        refuse_element(child, element, {}, diagnostics);
    }
}

} // namespace takt::xml
