#include "trace/playback.hpp"

#include "model/value_text.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdlib>

namespace takt {
namespace {

bool is_close(const std::string& actual, const std::string& expected, double tolerance) {
    const double wanted = std::strtod(expected.c_str(), nullptr);
    const double error = std::abs(std::strtod(actual.c_str(), nullptr) - wanted);
    return std::isfinite(wanted) && error <= tolerance * std::max(std::abs(wanted), 1.0);
}

} // namespace

std::span<const Trace::Row> Playback::advance_to(std::uint64_t scan) {
    const auto first = played_;
    while (played_ < trace_.rows.size() && trace_.rows[played_].scan <= scan) {
        ++played_;
    }
    return std::span{trace_.rows}.subspan(first, played_ - first);
}

void Playback::apply(std::uint64_t scan, Memory memory) {
    for (const auto& row : advance_to(scan)) {
        for (const auto& cell : row.cells) {
            const auto& column = trace_.columns[cell.column];
            const auto* value = &trace_.values[cell.value];
            Patch{column.offset, column.bit, {value, value + column.type->size}}.apply(memory);
        }
    }
}

bool Playback::matches(std::uint64_t scan, Memory memory, double tolerance,
                       Diagnostics& diagnostics) {
    advance_to(scan);
    if (played_ == 0) {
        return true;
    }

    const auto& row = trace_.rows[played_ - 1];
    auto next = row.cells.begin();
    for (std::size_t index = 0; index < trace_.columns.size(); ++index) {
        const auto& column = trace_.columns[index];
        const auto* cell = next != row.cells.end() && next->column == index ? &*next++ : nullptr;
        if (!cell && !column.type->is_text()) {
            continue;
        }

        // As text, -0 equals 0, a NaN equals a NaN, and what follows the end of a string is
        // ignored.
        const auto actual = column.text(&memory[column.offset]);
        const auto expected = cell ? format_value(*column.type, &trace_.values[cell->value]) : "";
        const bool is_real = column.type->kind == TypeKind::real;
        if (actual != expected && !(is_real && is_close(actual, expected, tolerance))) {
            const auto* quote = column.type->is_text() ? "'" : "";
            diagnostics.error(cell ? Position{row.at.source, cell->offset} : row.at,
                              fmt::format("scan {0}: {1} is {4}{2}{4}, expected {4}{3}{4}", scan,
                                          column.path, actual, expected, quote));
            return false;
        }
    }
    return true;
}

} // namespace takt
