// The text of a user's file, and positions in it. A Source changes only while it is being loaded;
// after that any thread may read it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace takt {

class Source {
public:
    /// `text` is UTF-8, and `path` is the name that messages show.
    Source(std::string path, std::string text);

    const std::string& path() const { return path_; }
    const std::string& text() const { return text_; }

    /// The line that holds a byte, counted from 1.
    std::uint32_t line_of(std::uint32_t offset) const;
    std::uint32_t start_of_line(std::uint32_t line) const;
    std::string_view line_text(std::uint32_t line) const;

    /// The number of characters before a byte offset. It takes constant time, because an exported
    /// file may be one very long line.
    std::uint32_t characters_before(std::uint32_t offset) const;

    /// Registers a phrase such as "POU 'Main', coil 12", for use as Position::context.
    std::uint32_t add_context(std::string phrase);
    const std::string& context(std::uint32_t index) const { return contexts_[index]; }

private:
    std::string path_;
    std::string text_;
    std::vector<std::uint32_t> line_starts_;
    std::vector<std::uint32_t> characters_before_block_;
    std::vector<std::string> contexts_{""};
};

/// A byte in a Source, which must outlive it.
struct Position {
    const Source* source = nullptr;
    std::uint32_t offset = 0;
    std::uint32_t context = 0;

    std::uint32_t line() const;

    /// Counted in characters, from 1.
    std::uint32_t column() const;
};

/// "pump.xml:12:38"
std::string to_string(Position position);

} // namespace takt
