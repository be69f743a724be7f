// The table of the C++ functions that compiled code calls. The IR and the machine code refer to a
// helper only by name, and the linker gets its address from here. Any thread may read the table.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace takt::helpers {

struct Helper {
    std::string name; ///< As in ir::HelperCall.
    std::uintptr_t address = 0;
};

std::span<const Helper> all();

/// The helper's symbol in machine code. Its prefix keeps LLVM from mistaking a helper such as "sin"
/// for the C library's function.
inline std::string symbol_of(std::string_view name) {
    return "takt." + std::string{name};
}

} // namespace takt::helpers
