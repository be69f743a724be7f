// Reads the attributes of one element of a profile. Only attributes that are asked for are
// allowed. A malformed one is reported with its position, and then treated as absent.
#pragma once

#include "load/attributes.hpp"
#include "model/types.hpp"

namespace takt::modbus::profile {

/// `12`, `-0.5`, `16#FF`, `0xFF`, `TRUE`, or a fraction such as `100/4095`.
std::optional<double> parse_number(std::string_view text);

std::vector<std::string> split_words(std::string_view text);

class Fields {
public:
    Fields(const xml::Element& element, Diagnostics& diagnostics)
        : element_{element}, diagnostics_{diagnostics}, attributes_{element, diagnostics, {}} {}

    bool has(std::string_view name) { return find(name) != nullptr; }
    void require(std::string_view name, std::string_view example);

    std::string text(std::string_view name);
    std::string identifier(std::string_view name);
    std::optional<double> number(std::string_view name);
    std::optional<unsigned> whole(std::string_view name, unsigned low, unsigned high);
    std::chrono::nanoseconds duration(std::string_view name);

    /// `3-14`, or `3` alone.
    std::optional<Bounds> range(std::string_view name, unsigned high);

    /// The index of the choice that it names.
    std::optional<std::size_t> choice(std::string_view name,
                                      const std::vector<std::string>& choices);

    /// At the attribute's value, or at the element if it has none of that name.
    void error(std::string_view name, std::string message, std::string hint = {});

    /// Reports each attribute that nothing above has asked for.
    void refuse_others();

private:
    const xml::Attribute* find(std::string_view name);

    const xml::Element& element_;
    Diagnostics& diagnostics_;
    xml::Attributes attributes_;
    std::vector<std::string> known_;
};

} // namespace takt::modbus::profile
