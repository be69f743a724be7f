#include "trace/csv.hpp"

#include "base/decode.hpp"
#include "base/names.hpp"

namespace takt::csv {
namespace {

constexpr std::string_view separators = ",;\t";

class Reader {
public:
    Reader(const Source& source, std::size_t offset, char separator)
        : source_{&source}, text_{source.text()}, offset_{offset}, separator_{separator} {}

    bool at_end() const { return offset_ >= text_.size(); }
    Position here() const { return {source_, static_cast<std::uint32_t>(offset_)}; }

    /// In a header, the commas of `a[1,2]` are not separators. Returns nothing after an error.
    std::optional<Row> next_row(bool is_header, Diagnostics& diagnostics) {
        Row row;
        do {
            skip_spaces();
            auto& cell = row.emplace_back(Cell{{}, here()});
            if (!take('"')) {
                cell.text = plain_text(is_header);
            } else if (!read_quoted(cell, diagnostics)) {
                return std::nullopt;
            }
        } while (take(separator_));

        take('\r');
        take('\n');
        while (!row.empty() && row.back().text.empty()) {
            row.pop_back();
        }
        return row;
    }

private:
    bool at_line_end() const {
        return at_end() || text_[offset_] == '\r' || text_[offset_] == '\n';
    }

    bool take(char wanted) {
        const bool found = !at_end() && text_[offset_] == wanted;
        offset_ += found ? 1 : 0;
        return found;
    }

    void skip_spaces() {
        while (take(' ')) {
        }
    }

    std::string_view plain_text(bool is_header) {
        const auto start = offset_;
        bool in_brackets = false;
        for (; !at_line_end() && (in_brackets || text_[offset_] != separator_); ++offset_) {
            in_brackets =
                is_header && (in_brackets ? text_[offset_] != ']' : text_[offset_] == '[');
        }
        return trim(text_.substr(start, offset_ - start));
    }

    bool read_quoted(Cell& cell, Diagnostics& diagnostics) {
        for (;;) {
            if (at_end()) {
                diagnostics.error(cell.at, "this quote is never closed");
                return false;
            }
            const char character = text_[offset_++];
            if (character == '"' && !take('"')) {
                break;
            }
            cell.text += character;
        }

        skip_spaces();
        if (!at_line_end() && text_[offset_] != separator_) {
            diagnostics.error(here(), "the cell goes on after its closing quote",
                              "inside quotes, write a quote twice");
            return false;
        }
        return true;
    }

    const Source* source_;
    std::string_view text_;
    std::size_t offset_;
    char separator_;
};

/// The separator, if the line is the header.
std::optional<char> header_separator(std::string_view line, std::string_view first_heading) {
    const auto end = line.find_first_of(separators);
    auto first = trim(line.substr(0, end));
    if (first.size() >= 2 && first.starts_with('"') && first.ends_with('"')) {
        first = trim(first.substr(1, first.size() - 2));
    }

    if (!same_name(first, first_heading)) {
        return std::nullopt;
    }
    return end == line.npos ? ',' : line[end];
}

bool looks_like_formula(std::string_view text) {
    const auto first = text.find_first_not_of(" '");
    return first != text.npos && std::string_view{"=+-@\t\r\n"}.find(text[first]) != text.npos;
}

} // namespace

std::optional<Table> find_table(const Source& source, std::string_view first_heading,
                                Diagnostics& diagnostics) {
    for (std::uint32_t line = 1; source.start_of_line(line) < source.text().size(); ++line) {
        if (const auto separator = header_separator(source.line_text(line), first_heading)) {
            Reader reader{source, source.start_of_line(line), *separator};
            auto header = reader.next_row(true, diagnostics);
            return header ? std::optional{Table{*separator, std::move(*header), reader.here()}}
                          : std::nullopt;
        }
    }

    diagnostics.error({&source}, "the file has no header",
                      "one row must read " + std::string{first_heading} + ",NAME,NAME...");
    return std::nullopt;
}

void for_each_row(const Table& table, Diagnostics& diagnostics,
                  const std::function<void(const Row&)>& visit) {
    for (Reader reader{*table.body.source, table.body.offset, table.separator}; !reader.at_end();) {
        const auto row = reader.next_row(false, diagnostics);
        if (!row) {
            return;
        }
        if (!row->empty()) {
            visit(*row);
        }
    }
}

std::string quote(std::string_view text) {
    if (text.find_first_of(",;\t\"\r\n") == text.npos && trim(text) == text) {
        return std::string{text};
    }

    std::string quoted = "\"";
    for (const char character : text) {
        quoted.append(character == '"' ? 2 : 1, character);
    }
    return quoted + '"';
}

std::string escape_formula(std::string_view text) {
    return (looks_like_formula(text) ? "'" : "") + std::string{text};
}

std::string_view unescape_formula(std::string_view text) {
    return text.starts_with('\'') && looks_like_formula(text) ? text.substr(1) : text;
}

} // namespace takt::csv
