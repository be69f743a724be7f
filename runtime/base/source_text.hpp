// Text taken out of a Source, such as an attribute's value with its entities resolved. It maps each
// of its bytes back to a position in the Source.
#pragma once

#include "base/source.hpp"

#include <algorithm>

namespace takt {

class SourceText {
public:
    explicit SourceText(Position start) : start_{start} {}

    /// The whole text of a Source.
    explicit SourceText(const Source& source) : start_{&source}, text_{source.text()} {}

    /// Appends text whose first byte maps to the byte at `source_offset`.
    void append(std::string_view text, std::uint32_t source_offset) {
        anchors_.push_back({static_cast<std::uint32_t>(text_.size()), source_offset});
        text_ += text;
    }

    const std::string& text() const { return text_; }

    Position at(std::size_t offset) const {
        const auto next = std::ranges::upper_bound(anchors_, offset, {}, &Anchor::offset);
        const auto anchor = next == anchors_.begin() ? Anchor{0, start_.offset} : *(next - 1);
        const auto distance = static_cast<std::uint32_t>(offset) - anchor.offset;
        return {start_.source, anchor.source_offset + distance, start_.context};
    }

    /// Sets Position::context for every position in the text.
    SourceText with_context(std::uint32_t context) && {
        start_.context = context;
        return std::move(*this);
    }

private:
    struct Anchor {
        std::uint32_t offset = 0;
        std::uint32_t source_offset = 0;
    };

    Position start_;
    std::string text_;
    std::vector<Anchor> anchors_;
};

} // namespace takt
