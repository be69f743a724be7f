// Reads the attributes of one element of our own file formats, with their types and ranges. An
// invalid value is reported, and the fallback is returned. One thread at a time.
#pragma once

#include "base/xml.hpp"

#include <chrono>

namespace takt::xml {

class Attributes {
public:
    /// Reports each attribute that is not among `known`, with a suggestion, and each of `required`
    /// that is missing or empty. If `known` is empty, any attribute is allowed.
    Attributes(const Element& element, Diagnostics& diagnostics,
               const std::vector<std::string>& known,
               const std::vector<std::string>& required = {});

    /// Null if the attribute is missing, or is required and empty. A required attribute is found
    /// even if it is misspelt, which avoids follow-up errors wherever the element's declaration is
    /// used.
    const Attribute* given(std::string_view attribute) const;

    /// Reads an identifier of Structured Text. Returns "" if the attribute is missing.
    std::string name(std::string_view attribute) const;

    std::int64_t integer(std::string_view attribute, std::int64_t fallback, std::int64_t lowest,
                         std::int64_t highest) const;

    std::chrono::nanoseconds duration(std::string_view attribute, std::chrono::nanoseconds fallback,
                                      std::chrono::nanoseconds shortest,
                                      std::chrono::nanoseconds longest) const;

    bool boolean(std::string_view attribute, bool fallback = false) const;

    /// The index of the value among `choices`.
    std::optional<std::size_t> choice(std::string_view attribute,
                                      const std::vector<std::string>& choices) const;

private:
    void require(const std::string& name, const std::vector<std::string>& known);
    void refuse(const Attribute& attribute, std::string_view wanted, std::string hint = {}) const;

    const Element& element_;
    Diagnostics& diagnostics_;
    std::vector<std::pair<std::string, const Attribute*>> substitutes_;
};

/// Reports an element that is not among the `known` children of `parent`.
void refuse_element(const Element& element, const Element& parent,
                    const std::vector<std::string>& known, Diagnostics& diagnostics);

/// Reports any text directly inside an element.
void refuse_text(const Element& element, Diagnostics& diagnostics, std::string_view hint = {});

/// Reports any text or child of an element that takes only attributes.
void require_empty(const Element& element, Diagnostics& diagnostics);

} // namespace takt::xml
