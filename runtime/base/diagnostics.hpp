// Errors and warnings about a user's files, collected so that all can be shown in one go.
#pragma once

#include "base/source.hpp"

#include <string>
#include <vector>

namespace takt {

enum class Severity { note, warning, error };

/// Complete in itself, so it may outlive its Source.
struct Diagnostic {
    Severity severity = Severity::error;
    std::string file;
    std::uint32_t line = 0; ///< 0 if the whole file is meant.
    std::uint32_t column = 0;
    std::string message;
    std::string hint;
    std::string excerpt;     ///< The source line, shortened if it is long.
    std::uint32_t caret = 0; ///< Terminal cells of `excerpt` before the position.
};

/// `file:line:column: error: message`, the source line, and a caret with the hint.
std::string render(const Diagnostic& diagnostic);

class Diagnostics {
public:
    void error(Position at, std::string message, std::string hint = {});
    void warning(Position at, std::string message, std::string hint = {});
    void note(Position at, std::string message, std::string hint = {});

    /// An error about a file that has no text to point into.
    void file_error(std::string file, std::string message, std::string hint = {});

    /// Keeps one of several that say the same of the same place, and at most `capacity` in all.
    void add(Diagnostic diagnostic);
    void add(const Diagnostics& others);

    bool has_errors() const { return error_count_ > 0; }

    /// Rises with every error, kept or not, so it tells whether a step has failed.
    std::size_t error_count() const { return error_count_; }
    const std::vector<Diagnostic>& all() const { return all_; }

    /// All of them, by file and then by line.
    std::string render() const;

    static constexpr std::size_t capacity = 200;

private:
    void report(Severity severity, Position at, std::string message, std::string hint);

    std::vector<Diagnostic> all_;
    std::size_t error_count_ = 0;
    bool overflowed_ = false;
};

} // namespace takt
