// Values of scalars and strings as traces and commands write them. Any thread may call these.
#pragma once

#include "model/patch.hpp"
#include "model/types.hpp"

namespace takt {

/// BOOL is 0 or 1, integers and bit strings are decimal, REAL is the shortest text that reads back
/// exactly, TIME is a number of milliseconds, an enumeration is its name, a string is its text.
std::string format_value(const Type& type, const std::byte* value);

/// Reads all that `format_value` writes, and also TRUE, `16#FF`, `T#2s`, `Colour#Red`, and `''` for
/// the empty string. Throws InputError if the text is not a value of the type.
Bytes parse_value(const Type& type, std::string_view text);

/// The number in an integer, a time or an enumeration. The upper half of ULINT wraps.
std::int64_t load_integer(const Type& type, const std::byte* value);

/// The bytes of `number` as a value of `size` bytes.
Bytes integer_bytes(std::int64_t number, std::size_t size);

} // namespace takt
