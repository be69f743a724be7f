// Conversions to and from text, as compiled code calls them. They run on the scan thread, and so
// allocate nothing. A text is passed as its address and its capacity.
#pragma once

#include <cstdint>

namespace takt::helpers {

/// `kind` is a TypeKind other than a real. Times are written as literals: `T#1s500ms`.
void write_scalar(char* result, std::int64_t capacity, std::int64_t kind, std::int64_t value);

/// Writes `16#ff`.
void write_hexadecimal(char* result, std::int64_t capacity, std::int64_t value);

/// These write the shortest text that reads back as exactly the same value.
void write_real(char* result, std::int64_t capacity, float value);
void write_lreal(char* result, std::int64_t capacity, double value);

/// These read the longest valid prefix of the text, and return 0 if there is none.
std::int64_t read_scalar(const char* text, std::int64_t capacity, std::int64_t kind);
double read_real(const char* text, std::int64_t capacity);

void widen(char16_t* result, std::int64_t capacity, const char* text, std::int64_t text_capacity);
void narrow(char* result, std::int64_t capacity, const char16_t* text, std::int64_t text_capacity);

} // namespace takt::helpers
