#include "base/diagnostics.hpp"

#include "base/unicode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace takt {
namespace {

std::string_view severity_name(Severity severity) {
    switch (severity) {
    case Severity::note:
        return "note";
    case Severity::warning:
        return "warning";
    case Severity::error:
        break;
    }
    return "error";
}

std::size_t start_of_character(std::string_view text, std::size_t offset) {
    while (offset > 0 && offset < text.size() && (text[offset] & 0xC0) == 0x80) {
        --offset;
    }
    return offset;
}

/// Copies only the part of the line around the position, since an exported file may be a single
/// line of several megabytes.
void add_excerpt(Diagnostic& diagnostic, Position at) {
    constexpr std::size_t max_context = 100;

    const auto line = at.source->line_text(diagnostic.line);
    const auto from_start = at.offset - at.source->start_of_line(diagnostic.line);
    const auto point = std::min<std::size_t>(from_start, line.size());
    const auto indent = std::min(line.find_first_not_of(" \t"), point);
    const auto start =
        start_of_character(line, std::max(indent, point - std::min(point, max_context)));
    const auto end = start_of_character(line, std::min(line.size(), point + max_context));

    const auto before =
        (start > indent ? "..." : "") + printable(line.substr(start, point - start));
    const auto after =
        printable(line.substr(point, end - point)) + (end < line.size() ? "..." : "");
    diagnostic.excerpt = before + after;
    diagnostic.caret = static_cast<std::uint32_t>(display_width(before));
}

} // namespace

std::string render(const Diagnostic& diagnostic) {
    auto text = diagnostic.file.empty() ? "takt" : printable(diagnostic.file);
    if (diagnostic.line > 0) {
        text += fmt::format(":{}:{}", diagnostic.line, diagnostic.column);
    }
    text += fmt::format(": {}: {}\n", severity_name(diagnostic.severity),
                        printable(diagnostic.message));

    const auto hint = printable(diagnostic.hint);
    if (!diagnostic.excerpt.empty()) {
        text += fmt::format("  {}\n  {}^{}{}\n", diagnostic.excerpt,
                            std::string(diagnostic.caret, ' '), hint.empty() ? "" : " ", hint);
    } else if (!hint.empty()) {
        text += fmt::format("  {}\n", hint);
    }
    return text;
}

void Diagnostics::error(Position at, std::string message, std::string hint) {
    report(Severity::error, at, std::move(message), std::move(hint));
}

void Diagnostics::warning(Position at, std::string message, std::string hint) {
    report(Severity::warning, at, std::move(message), std::move(hint));
}

void Diagnostics::note(Position at, std::string message, std::string hint) {
    report(Severity::note, at, std::move(message), std::move(hint));
}

void Diagnostics::file_error(std::string file, std::string message, std::string hint) {
    add({.file = std::move(file), .message = std::move(message), .hint = std::move(hint)});
}

void Diagnostics::report(Severity severity, Position at, std::string message, std::string hint) {
    Diagnostic diagnostic{
        .severity = severity, .message = std::move(message), .hint = std::move(hint)};

    const bool would_be_dropped = overflowed_ && (severity != Severity::error || has_errors());
    if (at.source && !would_be_dropped) {
        diagnostic.file = at.source->path();
        diagnostic.line = at.line();
        diagnostic.column = at.column();
        add_excerpt(diagnostic, at);
        if (at.context != 0) {
            diagnostic.message += fmt::format(" (in {})", at.source->context(at.context));
        }
    }
    add(std::move(diagnostic));
}

void Diagnostics::add(Diagnostic diagnostic) {
    const bool is_error = diagnostic.severity == Severity::error;
    const bool is_first_error = is_error && error_count_ == 0;
    error_count_ += is_error ? 1 : 0;

    // The first error is always kept, even if warnings have filled the list.
    if (all_.size() >= capacity && !is_first_error) {
        overflowed_ = true;
        return;
    }

    const auto is_duplicate = [&](const Diagnostic& other) {
        return std::tie(other.line, other.column, other.file, other.message) ==
               std::tie(diagnostic.line, diagnostic.column, diagnostic.file, diagnostic.message);
    };
    if (std::ranges::none_of(all_, is_duplicate)) {
        all_.push_back(std::move(diagnostic));
    }
}

void Diagnostics::add(const Diagnostics& others) {
    for (const auto& diagnostic : others.all_) {
        add(diagnostic);
    }
    overflowed_ = overflowed_ || others.overflowed_;
}

std::string Diagnostics::render() const {
    auto sorted = all_;
    std::ranges::stable_sort(sorted, [](const Diagnostic& a, const Diagnostic& b) {
        return std::tie(a.file, a.line, a.column) < std::tie(b.file, b.line, b.column);
    });

    std::string text;
    for (const auto& diagnostic : sorted) {
        text += takt::render(diagnostic);
    }
    if (overflowed_) {
        text += fmt::format("takt: note: only the first {} messages are shown\n", capacity);
    }
    return text;
}

} // namespace takt
