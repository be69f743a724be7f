// Errors and warnings about a user's files, collected so that all can be shown at once.
#pragma once

#include "base/source.hpp"

#include <string>
#include <vector>

namespace takt {

enum class Severity { note, warning, error };

/// A diagnostic holds copies of all its texts, so it may outlive its Source.
struct Diagnostic {
    Severity severity = Severity::error;
    std::string file;
    std::uint32_t line = 0; ///< 0 if the whole file is meant.
    std::uint32_t column = 0;
    std::string message;
    std::string hint;
    std::string excerpt;     ///< The source line, shortened if it is long.
    std::uint32_t caret = 0; ///< The position in `excerpt`, counted in terminal cells.
};

/// `file:line:column: error: message`, the source line, and a caret with the hint.
std::string render(const Diagnostic& diagnostic);

class Diagnostics {
public:
    void error(Position at, std::string message, std::string hint = {});
    void warning(Position at, std::string message, std::string hint = {});
    void note(Position at, std::string message, std::string hint = {});

    /// An error about a whole file, with no position in it.
    void file_error(std::string file, std::string message, std::string hint = {});

    /// Drops a duplicate (same position and message), and keeps at most `capacity` diagnostics.
    void add(Diagnostic diagnostic);
    void add(const Diagnostics& others);

    bool has_errors() const { return error_count_ > 0; }

    /// Counts dropped errors too, so comparing it before and after a stage shows whether that
    /// failed.
    std::size_t error_count() const { return error_count_; }
    const std::vector<Diagnostic>& all() const { return all_; }

    /// Renders all diagnostics, sorted by file and then by line.
    std::string render() const;

    static constexpr std::size_t capacity = 200;

private:
    void report(Severity severity, Position at, std::string message, std::string hint);

    std::vector<Diagnostic> all_;
    std::size_t error_count_ = 0;
    bool overflowed_ = false;
};

} // namespace takt
