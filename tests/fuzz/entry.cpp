// The entry point for libFuzzer. The variable TAKT_FUZZ_TARGET names the target; see scripts/fuzz.
#include "fuzz/targets.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace takt::fuzz;
    static const auto* const target = [] {
        const char* name = std::getenv("TAKT_FUZZ_TARGET");
        const auto* found = std::ranges::find(targets, name ? name : "", &Target::name);
        promise(found != std::end(targets), "TAKT_FUZZ_TARGET names no target");
        return found;
    }();

    target->feed({reinterpret_cast<const char*>(data), size});
    return 0;
}
