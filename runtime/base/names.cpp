#include "base/names.hpp"

#include "base/unicode.hpp"

#include <algorithm>
#include <numeric>

namespace takt {
namespace {

/// The number of edits that turn one text into the other. Swapping two adjacent characters counts
/// as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    auto previous = row;
    auto before_previous = row;

    for (std::size_t i = 1; i <= a.size(); ++i) {
        before_previous.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replace = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            row[j] = std::min({replace, previous[j] + 1, row[j - 1] + 1});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], before_previous[j - 2] + 1);
            }
        }
    }
    return row.back();
}

} // namespace

std::string fold(std::string_view name) {
    std::string folded;
    folded.reserve(name.size());
    while (!name.empty()) {
        append_utf8(folded, to_upper(take_character(name)));
    }
    return folded;
}

bool same_name(std::string_view a, std::string_view b) {
    // Skip the common prefix without decoding it. Names in a list often differ only at their ends.
    auto same = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
    while (same > 0 && (a[same - 1] & 0x80) != 0) {
        --same;
    }
    a.remove_prefix(same);
    b.remove_prefix(same);

    while (!a.empty() && !b.empty()) {
        if (to_upper(take_character(a)) != to_upper(take_character(b))) {
            return false;
        }
    }
    return a.empty() && b.empty();
}

std::string did_you_mean(std::string_view name, const std::vector<std::string>& candidates) {
    constexpr std::size_t max_length = 80;
    if (name.size() > max_length) {
        return {};
    }

    const auto folded = fold(name);
    const std::string* best = nullptr;
    std::size_t limit = std::clamp<std::size_t>((name.size() + 1) / 3, 1, 4) + 1;
    for (const auto& candidate : candidates) {
        if (candidate.size() >= name.size() + limit || name.size() >= candidate.size() + limit) {
            continue;
        }
        const auto distance = edit_distance(folded, fold(candidate));
        if (distance < limit && distance < std::max(name.size(), candidate.size())) {
            limit = distance;
            best = &candidate;
        }
    }
    return best ? "did you mean '" + *best + "'?" : "";
}

} // namespace takt
