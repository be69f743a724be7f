// CSV as spreadsheets save it and read it. Any thread may call these.
#pragma once

#include "base/diagnostics.hpp"

#include <functional>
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
    Position body; ///< Where the rows start.
};

/// The header is the first row that starts with the cell `first_heading`, and any rows above it are
/// a title. The header also decides the separator: comma, semicolon or tab. Returns nothing after
/// an error.
std::optional<Table> find_table(const Source& source, std::string_view first_heading,
                                Diagnostics& diagnostics);

/// Visits the rows that are not empty, without their empty cells at the end, up to the first error.
/// Only one row is in memory at a time, as a cell takes many times more memory than its text.
void for_each_row(const Table& table, Diagnostics& diagnostics,
                  const std::function<void(const Row&)>& visit);

/// Puts the text in quotes if it needs them to stay one cell.
std::string quote(std::string_view text);

/// Puts an apostrophe in front of a text that a spreadsheet would treat as a formula.
std::string escape_formula(std::string_view text);

/// The inverse of `escape_formula`.
std::string_view unescape_formula(std::string_view text);

} // namespace takt::csv
