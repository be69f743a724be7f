// The entry points for libFuzzer. The variable TAKT_FUZZ_TARGET names the target; see scripts/fuzz.
#include "fuzz/targets.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

namespace takt::fuzz {
namespace {

const Target& chosen_target() {
    static const auto* const target = [] {
        const char* name = std::getenv("TAKT_FUZZ_TARGET");
        const auto* found = std::ranges::find(targets, name ? name : "", &Target::name);
        promise(found != std::end(targets), "TAKT_FUZZ_TARGET names no target");
        return found;
    }();
    return *target;
}

std::vector<std::string_view> words_of(std::string_view text) {
    constexpr std::string_view letters =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_#";

    std::vector<std::string_view> words;
    for (auto start = text.find_first_of(letters); start != std::string_view::npos;) {
        words.push_back(text.substr(start, text.find_first_not_of(letters, start) - start));
        start = text.find_first_of(letters, start + words.back().size());
    }
    return words;
}

/// Puts another of the text's words in the place of one. A changed byte mostly ends in the parser,
/// and this gets further: a name of the wrong kind, or a wire to the wrong element.
std::string with_a_word_replaced(std::string_view text, std::minstd_rand& random) {
    const auto words = words_of(text);
    std::string changed{text};
    if (!words.empty()) {
        const auto old = words[random() % words.size()];
        changed.replace(static_cast<std::size_t>(old.data() - text.data()), old.size(),
                        words[random() % words.size()]);
    }
    return changed;
}

} // namespace
} // namespace takt::fuzz

// NOLINTBEGIN(readability-identifier-naming)
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    takt::fuzz::chosen_target().feed({reinterpret_cast<const char*>(data), size});
    return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
    std::minstd_rand random{seed};
    const std::string_view text{reinterpret_cast<const char*>(data), size};
    const auto changed = random() % 3 > 0 ? takt::fuzz::with_a_word_replaced(text, random) : "";
    if (changed.empty() || changed == text || changed.size() > room) {
        return LLVMFuzzerMutate(data, size, room);
    }
    std::ranges::copy(changed, data);
    return changed.size();
}
// NOLINTEND(readability-identifier-naming)
