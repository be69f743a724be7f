// How a device spreads a value over its registers. Any thread may use these.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

namespace takt::modbus {

/// The bytes of a 32-bit value as they travel, A being the highest. Wider values follow the same
/// pattern.
enum class WordOrder { abcd, cdab, badc, dcba };

inline constexpr std::array<std::string_view, 4> word_order_names{"ABCD", "CDAB", "BADC", "DCBA"};

constexpr std::string_view name_of(WordOrder order) {
    return word_order_names[static_cast<std::size_t>(order)];
}

/// In any letter case. It allocates nothing, since the scan thread reads `Order` pins with it.
constexpr std::optional<WordOrder> parse_word_order(std::string_view text) {
    const auto same = [](char given, char upper) {
        return given == upper || given == upper - 'A' + 'a';
    };
    for (std::size_t i = 0; i < word_order_names.size(); ++i) {
        if (std::ranges::equal(text, word_order_names[i], same)) {
            return static_cast<WordOrder>(i);
        }
    }
    return std::nullopt;
}

} // namespace takt::modbus
