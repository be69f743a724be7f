// Conversions to and from text, as compiled code calls them. They run on the scan thread, and so
// allocate nothing. A text is passed as its address and its capacity.
#pragma once

#include <cstdint>

namespace takt::support {

/// Room for any value of an elementary type.
inline constexpr std::int64_t longest_scalar_text = 47;

/// `kind` is a TypeKind other than a real. Times are written as literals: `T#1s500ms`.
void write_scalar(char* result, std::int64_t capacity, std::int64_t kind, std::int64_t value);

/// The shortest text that reads back exactly.
void write_real(char* result, std::int64_t capacity, float value);
void write_lreal(char* result, std::int64_t capacity, double value);

/// These read as far as the text makes sense, and give 0 if it makes none.
std::int64_t read_scalar(const char* text, std::int64_t capacity, std::int64_t kind);
double read_real(const char* text, std::int64_t capacity);

void widen(char16_t* result, std::int64_t capacity, const char* text, std::int64_t text_capacity);
void narrow(char* result, std::int64_t capacity, const char16_t* text, std::int64_t text_capacity);

} // namespace takt::support
