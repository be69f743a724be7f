#include "base/source.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace takt {
namespace {

constexpr std::uint32_t block_size = 1024;

bool starts_character(char byte) {
    return (byte & 0xC0) != 0x80;
}

} // namespace

Source::Source(std::string path, std::string text)
    : path_{std::move(path)}, text_{std::move(text)}, line_starts_{0}, characters_before_block_{0} {
    std::uint32_t characters = 0;
    for (std::uint32_t offset = 0; offset < text_.size(); ++offset) {
        const bool lone_return = text_[offset] == '\r' && text_[offset + 1] != '\n';
        if (text_[offset] == '\n' || lone_return) {
            line_starts_.push_back(offset + 1);
        }

        characters += starts_character(text_[offset]) ? 1U : 0U;
        if ((offset + 1) % block_size == 0) {
            characters_before_block_.push_back(characters);
        }
    }
}

std::uint32_t Source::line_of(std::uint32_t offset) const {
    const auto next = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
    return static_cast<std::uint32_t>(next - line_starts_.begin());
}

std::uint32_t Source::start_of_line(std::uint32_t line) const {
    const bool exists = line >= 1 && line <= line_starts_.size();
    return exists ? line_starts_[line - 1] : static_cast<std::uint32_t>(text_.size());
}

std::string_view Source::line_text(std::uint32_t line) const {
    const auto start = start_of_line(line);
    auto text = std::string_view{text_}.substr(start, start_of_line(line + 1) - start);
    while (text.ends_with('\n') || text.ends_with('\r')) {
        text.remove_suffix(1);
    }
    return text;
}

std::uint32_t Source::characters_before(std::uint32_t offset) const {
    const auto end = std::min<std::size_t>(offset, text_.size());
    const auto rest = std::string_view{text_}.substr(end - end % block_size, end % block_size);
    return characters_before_block_[end / block_size] +
           static_cast<std::uint32_t>(std::ranges::count_if(rest, starts_character));
}

std::uint32_t Source::add_context(std::string phrase) {
    contexts_.push_back(std::move(phrase));
    return static_cast<std::uint32_t>(contexts_.size() - 1);
}

std::uint32_t Position::line() const {
    return source ? source->line_of(offset) : 0;
}

std::uint32_t Position::column() const {
    if (!source) {
        return 0;
    }

    const auto start = source->start_of_line(line());
    return 1 + source->characters_before(offset) - source->characters_before(start);
}

std::string to_string(Position position) {
    if (!position.source) {
        return "<built in>";
    }
    return fmt::format("{}:{}:{}", position.source->path(), position.line(), position.column());
}

} // namespace takt
