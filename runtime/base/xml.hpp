// An XML document as a tree with exact positions, which points into its Source. Names are without
// their namespace prefixes, and match in any letter case. Any thread may call these.
#pragma once

#include "base/diagnostics.hpp"
#include "base/source_text.hpp"

#include <optional>

namespace takt::xml {

struct Attribute {
    std::string_view name;
    std::string_view raw; ///< The text between the quotes.
    const Source* source = nullptr;

    Position at() const;
    Position value_at() const;

    /// The value with its entities resolved, and trimmed.
    std::string value() const;
    SourceText source_text() const;
};

struct Element {
    /// A run of text between two pieces of markup.
    struct Text {
        std::string_view raw;
        bool is_cdata = false;
    };

    Position at;
    std::string_view name;
    std::vector<Attribute> attributes; ///< Omits `xmlns`, `xml:*` and `xsi:*`.
    std::vector<Element> children;
    std::vector<Text> texts;

    bool is(std::string_view wanted) const;

    /// The first attribute or child with that name, or null. An attribute whose letter case matches
    /// too is preferred.
    const Attribute* attribute(std::string_view wanted) const;
    const Element* child(std::string_view wanted) const;

    /// The value of an attribute, or "".
    std::string value(std::string_view wanted) const;

    /// The text inside the element and all its descendants, with entities and CDATA resolved.
    SourceText text() const;
};

/// Whether the text starts as XML does.
bool looks_like_xml(std::string_view text);

/// The root element, or nothing after an error.
std::optional<Element> parse(const Source& source, Diagnostics& diagnostics);

} // namespace takt::xml
