// What the compiler refuses to exceed. docs/languages.md lists these for users.
#pragma once

#include <cstdint>

namespace takt::compile_limits {

inline constexpr std::uint64_t variable_memory = std::uint64_t{256} << 20;
inline constexpr std::uint32_t string_length = 32767;

/// Declarations that need each other, such as a structure in an array in a block.
inline constexpr unsigned declaration_depth = 100;

inline constexpr unsigned call_depth = 64;
inline constexpr std::size_t native_instances = 65536;

} // namespace takt::compile_limits
