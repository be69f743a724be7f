// tinyxml2 reports only line numbers. But it parses a copy of the text in place, so the address of
// each name and value in that copy gives its exact offset.
#include "base/decode.hpp"
#include "base/limits.hpp"
#include "base/xml.hpp"

#include <fmt/core.h>
#include <tinyxml2.h>

#include <cstring>

namespace takt::xml {
namespace {

constexpr auto not_found = std::string_view::npos;

constexpr std::string_view less_than_hint =
    "in XML text, write '<' as &lt;, or put the text between <![CDATA[ and ]]>";

std::string_view without_prefix(std::string_view name) {
    return name.substr(name.rfind(':') + 1);
}

bool starts_tag_name(char letter) {
    return std::isalpha(static_cast<unsigned char>(letter)) || letter == '_' ||
           (letter & 0x80) != 0;
}

/// A first pass that reads only the tags. It enforces the limits before tinyxml2 spends time and
/// stack on the text. It also locates the most common mistakes exactly, which tinyxml2 would report
/// several lines away.
class TagCheck {
public:
    TagCheck(const Source& source, Diagnostics& diagnostics)
        : source_{source}, text_{source.text()}, diagnostics_{diagnostics} {}

    bool run() {
        for (auto start = text_.find('<'); start != not_found; start = text_.find('<', start)) {
            start = check_markup(start);
            if (failed_) {
                return false;
            }
        }
        if (!open_.empty()) {
            report_unclosed(open_.back());
        }
        return !failed_;
    }

private:
    /// Each check returns the offset just after the text that it has checked.
    std::size_t check_markup(std::size_t start) {
        constexpr std::pair<std::string_view, std::string_view> brackets[] = {
            {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"<!", ">"}};

        const auto rest = text_.substr(start);
        if (++item_count_ > limits::xml_size.value) {
            return fail(start, limits::xml_size.exceeded(), {});
        }
        if (rest.starts_with("<!ENTITY")) {
            return fail(start, "XML entity declarations are not supported", "write the text out");
        }
        if (rest.starts_with("</")) {
            return check_end_tag(start);
        }
        if (rest.size() > 1 && starts_tag_name(rest[1])) {
            return check_start_tag(start);
        }

        for (const auto& [opener, closer] : brackets) {
            if (rest.starts_with(opener)) {
                const auto end = opener == "<!" ? text_.find_first_of("[>", start)
                                                : text_.find(closer, start + opener.size());
                return end != not_found ? end
                                        : fail(start, fmt::format("'{}' is never closed", opener),
                                               fmt::format("end it with '{}'", closer));
            }
        }
        return fail(start, "this '<' starts no XML element", less_than_hint);
    }

    std::size_t check_start_tag(std::size_t start) {
        const auto name = name_at(start + 1);
        auto next = start + 1 + name.size();
        for (std::size_t count = 0; !failed_; ++count) {
            const auto previous_end = next;
            next = std::min(text_.find_first_not_of(" \t\r\n", next), text_.size());
            const auto rest = text_.substr(next);
            if (rest.starts_with("/>") || rest.starts_with('>')) {
                break;
            }
            if (count == limits::xml_attributes.value) {
                return fail(start, limits::xml_attributes.exceeded(), {});
            }
            if (rest.empty() || !starts_tag_name(rest[0])) {
                const bool is_comparison = count == 0 && !rest.starts_with('<');
                return fail(previous_end, fmt::format("the tag <{}> is not finished", name),
                            is_comparison ? less_than_hint : "end it with '>' or '/>'");
            }
            ++item_count_;
            next = check_attribute(next, count == 0);
        }

        if (!failed_ && open_.size() == limits::xml_nesting.value) {
            return fail(start, limits::xml_nesting.exceeded(), {});
        }
        if (!failed_ && text_[next] == '>') {
            open_.push_back(name);
        }
        return next;
    }

    std::size_t check_attribute(std::size_t start, bool is_first) {
        const auto name = name_at(start);
        const auto equals = text_.find_first_not_of(" \t\r\n", start + name.size());
        if (equals == not_found || text_[equals] != '=') {
            return fail(start, fmt::format("the attribute '{}' has no value", name),
                        is_first ? fmt::format("write {}=\"...\"; {}", name, less_than_hint)
                                 : fmt::format("write {}=\"...\"", name));
        }

        const auto open = text_.find_first_not_of(" \t\r\n", equals + 1);
        const bool is_quoted = open != not_found && (text_[open] == '"' || text_[open] == '\'');
        const auto close = is_quoted ? text_.find(text_[open], open + 1) : not_found;
        const bool has_separator =
            close != not_found && std::strchr(" \t\r\n/>", source_.text()[close + 1]) != nullptr;
        const bool ran_into_next = close != not_found && text_[close - 1] == '=' && !has_separator;
        if (close == not_found || ran_into_next) {
            return fail(equals + 1, fmt::format("the value of '{}' is not between quotes", name),
                        fmt::format("write {}=\"...\"", name));
        }
        return close + 1;
    }

    std::size_t check_end_tag(std::size_t start) {
        const auto name = name_at(start + 2);
        if (!open_.empty() && open_.back() == name) {
            open_.pop_back();
        } else if (std::ranges::find(open_, name) != open_.end()) {
            report_unclosed(open_.back());
        } else {
            fail(start, fmt::format("</{}> closes nothing", name),
                 open_.empty() ? "" : fmt::format("did you mean </{}>?", open_.back()));
        }
        return start + 2;
    }

    void report_unclosed(std::string_view name) {
        fail(static_cast<std::size_t>(name.data() - text_.data()) - 1,
             fmt::format("<{}> is never closed", name),
             fmt::format("end the tag with '/>', or add </{}>", name));
    }

    std::string_view name_at(std::size_t start) const {
        auto end = start;
        while (end < text_.size() &&
               (starts_tag_name(text_[end]) || std::strchr("0123456789:.-", text_[end]))) {
            ++end;
        }
        return text_.substr(start, end - start);
    }

    std::size_t fail(std::size_t offset, std::string message, std::string_view hint) {
        diagnostics_.error({&source_, static_cast<std::uint32_t>(offset)}, std::move(message),
                           std::string{hint});
        failed_ = true;
        return text_.size();
    }

    const Source& source_;
    std::string_view text_;
    Diagnostics& diagnostics_;
    std::vector<std::string_view> open_;
    std::size_t item_count_ = 0;
    bool failed_ = false;
};

class TreeBuilder {
public:
    /// `copy` is where tinyxml2's copy of the text starts.
    TreeBuilder(const Source& source, const char* copy) : source_{source}, copy_{copy} {}

    Element build(const tinyxml2::XMLElement& node) const {
        const auto name = from(node.Name()).substr(0, std::strlen(node.Name()));
        Element element{position_of(node), without_prefix(name)};

        for (const auto* next = node.FirstAttribute(); next; next = next->Next()) {
            add_attribute(element, *next);
        }
        for (const auto* next = node.FirstChild(); next; next = next->NextSibling()) {
            if (const auto* child = next->ToElement()) {
                element.children.push_back(build(*child));
            } else if (const auto* text = next->ToText()) {
                add_text(element, *text);
            } else if (next->ToComment()) {
                const auto rest = from(next->Value());
                add_white_space(element, rest.substr(rest.find("-->") + 3));
            }
        }
        return element;
    }

    Position position_of(const tinyxml2::XMLNode& node) const {
        const auto offset = static_cast<std::uint32_t>(node.Value() - copy_);
        return {&source_, node.ToElement() ? offset - 1 : offset};
    }

private:
    std::string_view from(const char* in_copy) const {
        return std::string_view{source_.text()}.substr(static_cast<std::size_t>(in_copy - copy_));
    }

    void add_attribute(Element& element, const tinyxml2::XMLAttribute& attribute) const {
        const auto rest = from(attribute.Name());
        const auto name = rest.substr(0, std::strlen(attribute.Name()));
        if (name.starts_with("xmlns") || name.starts_with("xml:") || name.starts_with("xsi:")) {
            return;
        }

        const auto open = rest.find_first_of("'\"");
        const auto raw = rest.substr(open + 1, rest.find(rest[open], open + 1) - open - 1);
        element.attributes.push_back({without_prefix(name), raw, &source_});
    }

    void add_text(Element& element, const tinyxml2::XMLText& text) const {
        const auto rest = from(text.Value());
        const auto raw = rest.substr(0, rest.find(text.CData() ? "]]>" : "<"));
        element.texts.push_back({raw, text.CData()});
        add_white_space(element, rest.substr(raw.size() + (text.CData() ? 3 : 0)));
    }

    /// tinyxml2 drops text that is all white space. Between comments and sections of CDATA, such
    /// text may be the line break that ends a `//`.
    static void add_white_space(Element& element, std::string_view after) {
        const auto gap = after.substr(0, after.find_first_not_of(" \t\r\n"));
        if (!gap.empty() && after.substr(gap.size()).starts_with("<!")) {
            element.texts.push_back({gap});
        }
    }

    const Source& source_;
    const char* copy_;
};

void report_malformed(const tinyxml2::XMLDocument& document, const Source& source,
                      Diagnostics& diagnostics) {
    const auto line = static_cast<std::uint32_t>(std::max(document.ErrorLineNum(), 1));
    const auto indent = static_cast<std::uint32_t>(leading_space(source.line_text(line)));
    const Position at{&source, source.start_of_line(line) + indent};

    switch (document.ErrorID()) {
    case tinyxml2::XML_ERROR_PARSING_ATTRIBUTE:
        diagnostics.error(at, "an attribute in this line is given twice", "remove one of them");
        break;
    case tinyxml2::XML_ERROR_PARSING_DECLARATION:
        diagnostics.error(at, "'<?' may stand only at the start of the file");
        break;
    case tinyxml2::XML_ERROR_PARSING_TEXT:
        diagnostics.error(at, "there is text outside the root element");
        break;
    default:
        diagnostics.error(at, "this is not well-formed XML");
    }
}

} // namespace

std::optional<Element> parse(const Source& source, Diagnostics& diagnostics) {
    if (!TagCheck{source, diagnostics}.run()) {
        return std::nullopt;
    }

    // Prepend a processing instruction, to get a first node whose offset is known.
    constexpr std::string_view marker = "<?m?>";
    const auto marked = std::string{marker} + source.text();
    tinyxml2::XMLDocument document{false};
    if (document.Parse(marked.data(), marked.size()) != tinyxml2::XML_SUCCESS) {
        report_malformed(document, source, diagnostics);
        return std::nullopt;
    }

    const auto* root = document.RootElement();
    if (!root) {
        diagnostics.file_error(source.path(), "the file has no XML element");
        return std::nullopt;
    }

    const char* const marker_start = document.FirstChild()->Value() - marker.find('m');
    const TreeBuilder builder{source, marker_start + marker.size()};
    for (const auto* node = root->NextSibling(); node; node = node->NextSibling()) {
        if (node->ToElement() || node->ToText()) {
            diagnostics.error(builder.position_of(*node), "this stands outside the root element",
                              fmt::format("move it above </{}>", root->Name()));
            return std::nullopt;
        }
    }
    return builder.build(*root);
}

} // namespace takt::xml
