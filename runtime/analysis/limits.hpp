// The limits that the compiler enforces. docs/languages.md lists them for users.
#pragma once

#include <cstdint>

namespace takt::compile_limits {

inline constexpr std::uint64_t variable_memory = std::uint64_t{256} << 20;
inline constexpr std::uint32_t string_length = 32767;

/// The longest chain of declarations that depend on each other, such as a structure in an array in
/// a block.
inline constexpr unsigned declaration_depth = 100;

inline constexpr unsigned call_depth = 64;
inline constexpr std::size_t native_instances = 65536;

} // namespace takt::compile_limits
