#include "base/xml.hpp"

#include "base/decode.hpp"
#include "base/number_text.hpp"
#include "base/unicode.hpp"

#include <strings.h>

namespace takt::xml {
namespace {

/// The names that a schema defines are all ASCII, which makes this much cheaper than same_name.
bool same_tag(std::string_view a, std::string_view b) {
    return a.size() == b.size() && strncasecmp(a.begin(), b.begin(), a.size()) == 0;
}

std::uint32_t offset_in(const Source& source, std::string_view part) {
    return static_cast<std::uint32_t>(part.data() - source.text().data());
}

/// The character that `&name;` stands for, or 0.
char32_t entity_character(std::string_view name) {
    constexpr std::pair<std::string_view, char> named[] = {
        {"lt", '<'}, {"gt", '>'}, {"amp", '&'}, {"quot", '"'}, {"apos", '\''}};
    for (const auto& [known, character] : named) {
        if (name == known) {
            return static_cast<char32_t>(character);
        }
    }
    if (!name.starts_with('#')) {
        return 0;
    }

    const bool is_hex = name.starts_with("#x") || name.starts_with("#X");
    const auto number =
        number_from<std::uint32_t>(name.substr(is_hex ? 2 : 1), is_hex ? 16 : 10).value_or(0);
    const bool is_character = number <= 0x10FFFF && (number < 0xD800 || number > 0xDFFF);
    return is_character ? number : 0;
}

/// Resolves entities. An `&` that starts no entity is kept, as it is an operator of Structured
/// Text.
void append_resolved(SourceText& source_text, const Source& source, std::string_view raw) {
    constexpr std::size_t max_entity_length = 12;

    for (auto mark = raw.find('&'); mark != std::string_view::npos;) {
        const auto length = raw.substr(mark, max_entity_length).find(';');
        const bool is_closed = length != std::string_view::npos;
        const char32_t character =
            is_closed ? entity_character(raw.substr(mark + 1, length - 1)) : 0;
        if (character == 0) {
            mark = raw.find('&', mark + 1);
            continue;
        }

        std::string resolved{raw.substr(0, mark)};
        append_utf8(resolved, character);
        source_text.append(resolved, offset_in(source, raw));
        raw.remove_prefix(mark + length + 1);
        mark = raw.find('&');
    }
    source_text.append(raw, offset_in(source, raw));
}

void append_text(SourceText& source_text, const Element& element) {
    const auto& source = *element.at.source;
    auto child = element.children.begin();
    const auto append_children_before = [&](std::size_t offset) {
        for (; child != element.children.end() && child->at.offset < offset; ++child) {
            if (!source_text.text().empty() && (child->is("br") || child->is("p"))) {
                source_text.append("\n", child->at.offset);
            }
            append_text(source_text, *child);
        }
    };

    for (const auto& text : element.texts) {
        append_children_before(offset_in(source, text.raw));
        if (text.is_cdata) {
            source_text.append(text.raw, offset_in(source, text.raw));
        } else {
            append_resolved(source_text, source, text.raw);
        }
    }
    append_children_before(source.text().size());
}

} // namespace

Position Attribute::at() const {
    return {source, offset_in(*source, name)};
}

Position Attribute::value_at() const {
    return {source, offset_in(*source, trim(raw))};
}

std::string Attribute::value() const {
    const bool is_plain = raw.find('&') == std::string_view::npos;
    return is_plain ? std::string{trim(raw)} : std::string{trim(source_text().text())};
}

SourceText Attribute::source_text() const {
    SourceText source_text{value_at()};
    append_resolved(source_text, *source, trim(raw));
    return source_text;
}

bool Element::is(std::string_view wanted) const {
    return same_tag(name, wanted);
}

const Attribute* Element::attribute(std::string_view wanted) const {
    const Attribute* found = nullptr;
    for (const auto& candidate : attributes) {
        if (same_tag(candidate.name, wanted) && (!found || candidate.name == wanted)) {
            found = &candidate;
        }
    }
    return found;
}

const Element* Element::child(std::string_view wanted) const {
    for (const auto& candidate : children) {
        if (candidate.is(wanted)) {
            return &candidate;
        }
    }
    return nullptr;
}

std::string Element::value(std::string_view wanted) const {
    const auto* found = attribute(wanted);
    return found ? found->value() : std::string{};
}

SourceText Element::text() const {
    SourceText source_text{at};
    append_text(source_text, *this);
    return source_text;
}

bool looks_like_xml(std::string_view text) {
    return text.substr(leading_space(text)).starts_with('<');
}

} // namespace takt::xml
