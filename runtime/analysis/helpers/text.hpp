// The string functions that compiled code calls, for STRING (char) and WSTRING (char16_t). They run
// on the scan thread and allocate nothing. Positions count from 1, and whatever is out of range is
// held to the text. A result is cut to its `capacity`, never in the middle of a character.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

namespace takt::support {

/// The length of the longest start of `text` that fits and ends on a whole character.
template <class Unit>
std::size_t fitting_length(std::basic_string_view<Unit> text, std::size_t capacity) {
    if (text.size() <= capacity) {
        return text.size();
    }

    const auto continues = [](Unit unit) {
        return sizeof(Unit) == 1 ? (unit & 0xC0) == 0x80 : (unit & 0xFC00) == 0xDC00;
    };
    std::size_t length = capacity;
    while (length > 0 && capacity - length < 3 && continues(text[length])) {
        --length;
    }
    return length;
}

/// A text argument is its address and its capacity: a Modbus client can overwrite the final zero of
/// a string that lies in D.
template <class Unit>
struct Text {
    using View = std::basic_string_view<Unit>;
    using Count = std::int64_t;

    static View view(const Unit* text, Count capacity) {
        const View all{text, static_cast<std::size_t>(capacity)};
        return all.substr(0, all.find(Unit{}));
    }

    /// Only `first` may overlap the result.
    static void write(Unit* result, Count capacity, View first, View second = {}, View third = {}) {
        auto room = static_cast<std::size_t>(capacity);
        for (const View part : {first, second, third}) {
            const auto length = fitting_length(part, room);
            View::traits_type::move(result, part.data(), length);
            result += length;
            room = length < part.size() ? 0 : room - length;
        }
        *result = Unit{};
    }

    static void copy(Unit* result, Count capacity, const Unit* in, Count in_capacity) {
        write(result, capacity, view(in, in_capacity));
    }

    static Count length(const Unit* in, Count capacity) {
        return static_cast<Count>(view(in, capacity).size());
    }

    static Count compare(const Unit* a, Count a_capacity, const Unit* b, Count b_capacity) {
        return view(a, a_capacity).compare(view(b, b_capacity));
    }

    static Count find(const Unit* in, Count in_capacity, const Unit* part, Count part_capacity) {
        const auto wanted = view(part, part_capacity);
        const auto found = wanted.empty() ? View::npos : view(in, in_capacity).find(wanted);
        return found == View::npos ? 0 : static_cast<Count>(found) + 1;
    }

    static void left(Unit* result, Count capacity, const Unit* in, Count in_capacity, Count count) {
        const auto text = view(in, in_capacity);
        write(result, capacity, text.substr(0, within(text, count)));
    }

    static void right(Unit* result, Count capacity, const Unit* in, Count in_capacity,
                      Count count) {
        const auto text = view(in, in_capacity);
        write(result, capacity, text.substr(text.size() - within(text, count)));
    }

    static void mid(Unit* result, Count capacity, const Unit* in, Count in_capacity, Count count,
                    Count position) {
        const auto text = view(in, in_capacity);
        write(result, capacity, text.substr(start(text, position), within(text, count)));
    }

    static void concat(Unit* result, Count capacity, const Unit* a, Count a_capacity, const Unit* b,
                       Count b_capacity) {
        write(result, capacity, view(a, a_capacity), view(b, b_capacity));
    }

    static void insert(Unit* result, Count capacity, const Unit* in, Count in_capacity,
                       const Unit* part, Count part_capacity, Count after) {
        const auto text = view(in, in_capacity);
        const auto split = within(text, after);
        write(result, capacity, text.substr(0, split), view(part, part_capacity),
              text.substr(split));
    }

    static void replace(Unit* result, Count capacity, const Unit* in, Count in_capacity,
                        const Unit* part, Count part_capacity, Count count, Count position) {
        const auto text = view(in, in_capacity);
        const auto from = start(text, position);
        const auto to = std::min(text.size(), from + within(text, count));
        write(result, capacity, text.substr(0, from), view(part, part_capacity), text.substr(to));
    }

    static void erase(Unit* result, Count capacity, const Unit* in, Count in_capacity, Count count,
                      Count position) {
        replace(result, capacity, in, in_capacity, in, 0, count, position);
    }

private:
    static std::size_t within(View text, Count count) {
        return static_cast<std::size_t>(
            std::clamp<Count>(count, 0, static_cast<Count>(text.size())));
    }

    static std::size_t start(View text, Count position) {
        return within(text, std::max<Count>(position, 1) - 1);
    }
};

} // namespace takt::support
