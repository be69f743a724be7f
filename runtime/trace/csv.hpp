// CSV as spreadsheets save it and read it. Any thread may call these.
#pragma once

#include "model/diagnostics.hpp"

#include <optional>

namespace takt::csv {

struct Cell {
    std::string text; ///< Without its quotes, or the spaces around an unquoted one.
    Position at;
};

using Row = std::vector<Cell>;

struct Table {
    char separator = ',';
    Row header;
    std::vector<Row> rows; ///< Without those that are empty, and without empty cells at the end.
};

/// The header is the first row that starts with the cell `first_heading`; what stands above it is
/// a title. It also shows the separator: comma, semicolon or tab. Nothing after an error.
std::optional<Table> parse(const Source& source, std::string_view first_heading,
                           Diagnostics& diagnostics);

/// In quotes, if it needs them to be one cell.
std::string quote(std::string_view text);

/// With an apostrophe in front, if a spreadsheet would take it for a formula.
std::string defuse(std::string_view text);

/// The inverse of `defuse`.
std::string_view undefuse(std::string_view text);

} // namespace takt::csv
