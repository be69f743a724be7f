#include "load/plcopen/import.hpp"

#include "base/names.hpp"
#include "load/st/parser.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace takt::plcopen {

const xml::Element* find(const xml::Element& element,
                         std::initializer_list<std::string_view> path) {
    const auto* found = &element;
    for (const auto name : path) {
        found = found ? found->child(name) : nullptr;
    }
    return found;
}

const xml::Element* find_added(const xml::Element& element, std::string_view name) {
    for (const auto* data : children(element.child("addData"), "data")) {
        if (const auto* found = data->child(name)) {
            return found;
        }
    }
    return nullptr;
}

std::vector<const xml::Element*> children(const xml::Element* parent, std::string_view name) {
    std::vector<const xml::Element*> found;
    for (std::size_t index = 0; parent && index < parent->children.size(); ++index) {
        if (parent->children[index].is(name)) {
            found.push_back(&parent->children[index]);
        }
    }
    return found;
}

bool is_set(const xml::Element& element, std::string_view attribute) {
    const auto value = element.value(attribute);
    return value == "1" || same_name(value, "true");
}

double number_in(const xml::Element& element, std::string_view attribute) {
    const auto text = element.value(attribute);
    double number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return std::isfinite(number) ? number : 0;
}

diagram::Point point_of(const xml::Element* element) {
    return element ? diagram::Point{number_in(*element, "x"), number_in(*element, "y")}
                   : diagram::Point{};
}

std::string required(const xml::Element& element, std::string_view attribute,
                     const st::Context& context) {
    auto value = element.value(attribute);
    if (value.empty()) {
        context.errors->error(element.at,
                              fmt::format("<{}> needs a value for '{}'", element.name, attribute));
    }
    return value;
}

syntax::ExpressionPtr expression_in(const xml::Element& element, std::string_view attribute,
                                    const st::Context& context, std::uint32_t context_index) {
    if (element.value(attribute).empty()) {
        return nullptr;
    }
    return st::parse_expression(
        element.attribute(attribute)->source_text().with_context(context_index), context);
}

Body Body::nested(std::string_view kind, const std::string& inner) const {
    return {import,
            pou_element,
            owner,
            pou,
            context,
            inner,
            fmt::format("{}{}_", name_prefix, inner),
            fmt::format("POU '{}', {} '{}'", pou.name, kind, inner)};
}

} // namespace takt::plcopen
